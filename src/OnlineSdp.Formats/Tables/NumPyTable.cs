using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Tables;

/// <summary>A NumPy .npy array of real numbers or booleans. It has no lines, so messages count its rows in their place.</summary>
internal sealed partial class NumPyTable : Table
{
    private const int LongestHeader = 1 << 16;
    private const string Resave = "Save it again with numpy.save.";

    private readonly LineReader lines;
    private readonly byte[] chunk = new byte[1 << 14];
    private readonly char kind;
    private readonly int size;
    private readonly bool isBigEndian;
    private readonly Buffer<double>? columns;

    public NumPyTable(LineReader lines, int? candidateWidth)
    {
        (this.lines, HeadLine) = (lines, 1);
        string header = ReadHeader();
        Match type = Type().Match(header), shape = Shape().Match(header), order = Order().Match(header);
        if (!shape.Success || !order.Success)
        {
            throw lines.Refuse(1, $"The header of the NumPy array is damaged. {Resave}");
        }

        if (!type.Success)
        {
            throw lines.Refuse(1, "The NumPy array does not hold plain real numbers or booleans. Convert it with astype(float), and save it again.");
        }

        (isBigEndian, kind, size) = (type.Groups[1].Value == ">", type.Groups[2].Value[0], type.Groups[2].Value[1] - '0');
        long[] lengths = [.. shape.Groups[1].Captures.Select(length => long.Parse(length.Value, CultureInfo.InvariantCulture))];
        (long rows, long width) = lengths switch
        {
            [long first, long second] => (first, second),
            [long only] => candidateWidth == 1 ? (only, 1) : (1, only),
            _ => throw lines.Refuse(1, $"The NumPy array has {lengths.Length} axes. A table has two, with a row for each candidate or demand."),
        };
        (RowCount, Width) = rows <= Limits.MaxVariables && width <= Limits.MaxDimension ? (rows, (int)width) : throw lines.Refuse(
            1, $"The NumPy array is {rows} by {width}, past the limit of {Limits.MaxVariables} by {Limits.MaxDimension}. Use a smaller problem.");
        if (lengths.Length == 1)
        {
            lines.Note(1, $"The array has one axis, and was read as {rows} by {width}.");
        }

        if (order.Groups[1].Value == "True")
        {
            Read(columns = new Buffer<double>(), rows * width);
        }
    }

    public override bool Next(VectorBuffer row)
    {
        if (Line == RowCount)
        {
            return lines.ReadBytes(chunk.AsSpan(0, 1)) == 0
                ? false
                : throw lines.Refuse(Math.Max(Line, 1), "The file goes on after the NumPy array. Save one array to each file.");
        }

        Line++;
        row.Clear(sparse: false);
        if (columns is null)
        {
            Read(row.Value, Width);
        }

        for (int column = 0; column < Width; column++)
        {
            if (columns is not null)
            {
                row.Value.Add(columns[(int)(column * RowCount!.Value + Line - 1)]);
            }

            if (!double.IsFinite(row.Value[column]))
            {
                throw lines.Refuse(Line, $"Entry [{Line - 1}, {column}] of the array is not a finite number. Correct it, or remove the row.");
            }
        }

        return true;
    }

    [GeneratedRegex("""['"]descr['"]: *['"]([<>|=]?)(f[248]|[iu][1248]|b1)['"]""")]
    private static partial Regex Type();

    [GeneratedRegex("""['"]shape['"]: *\((?>([0-9]{1,18})L?(?:, *|(?=\))))*\)""")]
    private static partial Regex Shape();

    [GeneratedRegex("""['"]fortran_order['"]: *(True|False)""")]
    private static partial Regex Order();

    private string ReadHeader()
    {
        Span<byte> start = stackalloc byte[12];
        bool known = lines.ReadBytes(start[..10]) == 10 && start[4..] is [(byte)'P', (byte)'Y', >= 1 and <= 3, ..]
            && (start[6] == 1 || lines.ReadBytes(start[10..]) == 2);
        uint length = BinaryPrimitives.ReadUInt32LittleEndian(start[8..]);
        byte[] header = new byte[Math.Min(length, LongestHeader)];
        return known && lines.ReadBytes(header) == length
            ? Encoding.Latin1.GetString(header)
            : throw lines.Refuse(1, $"The header of the NumPy array is cut off, damaged or of an unknown version. {Resave}");
    }

    private void Read(Buffer<double> into, long count)
    {
        for (int taken; count > 0; count -= taken)
        {
            taken = (int)Math.Min(count, chunk.Length / size);
            if (lines.ReadBytes(chunk.AsSpan(0, taken * size)) < taken * size)
            {
                throw lines.Refuse(Math.Max(Line, 1), $"The NumPy array is {RowCount} by {Width}, but the file ends before that. Copy it again.");
            }

            Span<double> values = into.Extend(taken);
            for (int k = 0; k < taken; k++)
            {
                values[k] = Decode(chunk.AsSpan(k * size, size));
            }
        }
    }

    private double Decode(ReadOnlySpan<byte> bytes)
    {
        ulong bits = 0;
        for (int k = 0; k < size; k++)
        {
            bits = bits << 8 | bytes[isBigEndian ? k : size - 1 - k];
        }

        return (kind, size) switch
        {
            ('f', 8) => BitConverter.UInt64BitsToDouble(bits),
            ('f', 4) => BitConverter.UInt32BitsToSingle((uint)bits),
            ('f', _) => (double)BitConverter.UInt16BitsToHalf((ushort)bits),
            ('i', _) => (double)((long)(bits << (64 - 8 * size)) >> (64 - 8 * size)),
            ('u', _) => (double)bits,
            _ => bits == 0 ? 0 : 1,
        };
    }
}
