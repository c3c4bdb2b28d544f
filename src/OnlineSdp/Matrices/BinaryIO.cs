using System.Runtime.InteropServices;

namespace OnlineSdp.Matrices;

/// <summary>
/// The vectors and matrices of a checkpoint. Readers trust nothing: a count is checked against what the caller expects or the file can hold
/// before anything is allocated, and a fault is an <see cref="InvalidDataException"/>.
/// </summary>
internal static class BinaryIO
{
    private const int Dense = -1;

    /// <summary>The format that this release writes.</summary>
    public const int LatestVersion = 2;

    /// <summary>The format that a reader is reading.</summary>
    public static int Version(this BinaryReader reader) => reader is VersionedReader versioned ? versioned.Version : LatestVersion;

    public static void Require(bool condition, string what)
    {
        if (!condition)
        {
            throw new InvalidDataException($"{what} is not valid");
        }
    }

    /// <summary>A count of items that take at least a byte each.</summary>
    public static int ReadCount(this BinaryReader reader, int most = int.MaxValue)
    {
        int count = reader.ReadInt32();
        Require(count >= 0 && count <= most && count <= reader.BaseStream.Length - reader.BaseStream.Position, "a count");
        return count;
    }

    public static int ReadIndex(this BinaryReader reader, int limit)
    {
        int index = reader.ReadInt32();
        Require(index >= 0 && index < limit, "an index");
        return index;
    }

    public static double ReadFinite(this BinaryReader reader)
    {
        double value = reader.ReadDouble();
        Require(double.IsFinite(value), "a number");
        return value;
    }

    public static double ReadAmount(this BinaryReader reader, double most = double.MaxValue)
    {
        double value = reader.ReadFinite();
        Require(value >= 0 && value <= most, "an amount");
        return value;
    }

    public static long ReadCounter(this BinaryReader reader, long most = long.MaxValue / 32)
    {
        long value = reader.ReadInt64();
        Require(value >= 0 && value <= most, "a counter");
        return value;
    }

    public static void WriteEach(this BinaryWriter writer, params ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            writer.Write(value);
        }
    }

    /// <summary>Writes a vector whose length the reader knows, by its non-zeros when that is shorter.</summary>
    public static void WriteVector(this BinaryWriter writer, ReadOnlySpan<double> vector)
    {
        int nonZeros = vector.Length - MemoryMarshal.Cast<double, long>(vector).Count(0L);
        if (nonZeros > vector.Length / 2)
        {
            writer.Write(Dense);
            writer.Write(MemoryMarshal.AsBytes(vector));
            return;
        }

        writer.Write(nonZeros);
        for (int j = 0; nonZeros > 0; j++, nonZeros--)
        {
            j += MemoryMarshal.Cast<double, long>(vector[j..]).IndexOfAnyExcept(0L);
            writer.Write(j);
            writer.Write(vector[j]);
        }
    }

    public static void ReadVector(this BinaryReader reader, Span<double> vector)
    {
        int nonZeros = reader.ReadInt32();
        Require(nonZeros >= Dense && nonZeros <= vector.Length, "a vector");
        vector.Clear();
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(nonZeros == Dense ? vector : default));
        for (int p = 0; p < nonZeros; p++)
        {
            vector[reader.ReadIndex(vector.Length)] = reader.ReadDouble();
        }

        foreach (double value in vector)
        {
            Require(double.IsFinite(value), "a number");
        }
    }

    public static double[] ReadVector(this BinaryReader reader, int length)
    {
        double[] vector = new double[length];
        reader.ReadVector(vector);
        return vector;
    }

    public static double[] ReadAmounts(this BinaryReader reader, int length)
    {
        double[] vector = reader.ReadVector(length);
        Require(Array.TrueForAll(vector, value => value >= 0), "an amount");
        return vector;
    }

    /// <summary>Writes a number for each variable.</summary>
    public static void WriteAmounts(this BinaryWriter writer, ReadOnlySpan<double> amounts) => writer.WriteVector(Padded(writer, amounts));

    /// <summary>Passes a state on through its saved form, with zeros for the variables that have been added.</summary>
    public static void Copy(Action<BinaryWriter> write, Action<BinaryReader> read, int variables)
    {
        using var writer = new PaddingWriter(variables);
        write(writer);
        writer.BaseStream.Position = 0;
        read(new BinaryReader(writer.BaseStream));
    }

    public static void WriteUnits(this BinaryWriter writer, ReadOnlySpan<double> units)
    {
        units = Padded(writer, units);
        writer.Write(units.Length);
        writer.WriteEach(units);
    }

    /// <summary>Whole amounts within their bounds.</summary>
    public static double[] ReadUnits(this BinaryReader reader, double[] upper)
    {
        Require(reader.ReadInt32() == upper.Length, "a count of units");
        double[] units = Array.ConvertAll(upper, most => reader.ReadAmount(most));
        Require(Array.TrueForAll(units, double.IsInteger), "a whole amount");
        return units;
    }

    /// <summary>Writes the number of rows and then the lower triangle, column by column.</summary>
    public static void WriteLower(this BinaryWriter writer, MatrixView matrix)
    {
        writer.Write(matrix.Rows);
        for (int j = 0; j < Math.Min(matrix.Rows, matrix.Columns); j++)
        {
            writer.WriteVector(matrix.LowerColumn(j));
        }
    }

    public static void ReadLower(this BinaryReader reader, DenseMatrix matrix, int mostRows, bool isColumn = false)
    {
        int rows = reader.ReadIndex(mostRows + 1);
        matrix.Resize(rows, isColumn ? 1 : rows);
        for (int j = 0; j < Math.Min(rows, matrix.Columns); j++)
        {
            reader.ReadVector(matrix.View.LowerColumn(j));
        }
    }

    /// <summary>Writes the non-zeros of a vector, which gives the same bytes however it is held.</summary>
    public static void WriteSparse(this BinaryWriter writer, VectorView vector)
    {
        writer.Write(vector.Length - vector.Value.Count(0.0));
        for (int p = 0; p < vector.Length; p++)
        {
            if (vector.Value[p] != 0)
            {
                writer.Write(vector.CoordinateAt(p));
                writer.Write(vector.Value[p]);
            }
        }
    }

    public static void ReadSparse(this BinaryReader reader, VectorList into, int dimension)
    {
        for (int left = reader.ReadCount(dimension), last = -1; left > 0; left--)
        {
            int index = reader.ReadIndex(dimension);
            Require(index > last, "the order of a vector");
            into.Append(last = index, reader.ReadFinite());
        }

        into.EndVector();
    }

    public static void WriteVectors(this BinaryWriter writer, VectorList vectors)
    {
        writer.Write(vectors.Count);
        for (int k = 0; k < vectors.Count; k++)
        {
            writer.WriteSparse(vectors[k]);
        }
    }

    public static void ReadVectors(this BinaryReader reader, VectorList into, int dimension, int most = int.MaxValue)
    {
        for (int left = reader.ReadCount(most); left > 0; left--)
        {
            reader.ReadSparse(into, dimension);
        }
    }

    /// <summary>Writes a matrix as its factors or its non-zeros, which gives the same bytes however it is stored.</summary>
    public static void WriteMatrix(this BinaryWriter writer, MatrixSet matrices, int variable)
    {
        if (matrices.IsFactored(variable))
        {
            writer.WriteMatrix(matrices.Matrix(variable));
        }
        else
        {
            writer.WriteEntries(matrices.Entries(variable));
        }
    }

    /// <inheritdoc cref="WriteMatrix(BinaryWriter, MatrixSet, int)"/>
    public static void WriteMatrix(this BinaryWriter writer, SymmetricMatrix matrix)
    {
        if (matrix.StoredFactors is { } factors)
        {
            writer.Write(true);
            writer.WriteVectors(factors);
        }
        else
        {
            writer.WriteEntries(matrix.LowerEntries());
        }
    }

    public static SymmetricMatrix ReadMatrix(this BinaryReader reader, int dimension)
    {
        if (reader.ReadBoolean())
        {
            var factors = new VectorList();
            reader.ReadVectors(factors, dimension);
            return SymmetricMatrix.FromFactors(dimension, factors);
        }

        var entries = new MatrixEntry[reader.ReadCount()];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(entries.AsSpan()));
        Require(Array.TrueForAll(entries, entry =>
            entry.Column >= 0 && entry.Column <= entry.Row && entry.Row < dimension && double.IsFinite(entry.Value)), "an entry");
        Require(entries.Zip(entries.Skip(1)).All(pair => (pair.First.Row, pair.First.Column).CompareTo((pair.Second.Row, pair.Second.Column)) < 0),
            "the order of a matrix");
        return SymmetricMatrix.FromEntries(dimension, entries);
    }

    private static ReadOnlySpan<double> Padded(BinaryWriter writer, ReadOnlySpan<double> amounts) =>
        writer is PaddingWriter padding ? (double[])[.. amounts, .. new double[padding.Variables - amounts.Length]] : amounts;

    private static void WriteEntries(this BinaryWriter writer, ReadOnlySpan<MatrixEntry> entries)
    {
        writer.Write(false);
        writer.Write(entries.Length);
        writer.Write(MemoryMarshal.AsBytes(entries));
    }

    private sealed class PaddingWriter(int variables) : BinaryWriter(new MemoryStream())
    {
        public int Variables => variables;
    }
}

/// <summary>Reads a checkpoint of a known format, and leaves its stream open.</summary>
internal sealed class VersionedReader(Stream stream, int version) : BinaryReader(stream, System.Text.Encoding.UTF8, leaveOpen: true)
{
    public int Version => version;
}
