using System.Globalization;
using System.IO.Compression;
using System.Text;
using CsCheck;
using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Tests;

public class TextTests
{
    private static readonly Func<string, byte[]>[] Encodings =
    [
        Encoding.UTF8.GetBytes,
        text => Encoding.UTF8.GetBytes('\uFEFF' + text),
        text => Encoding.Unicode.GetBytes('\uFEFF' + text),
        text => Encoding.BigEndianUnicode.GetBytes('\uFEFF' + text),
        text => Encoding.UTF32.GetBytes('\uFEFF' + text),
        Encoding.Unicode.GetBytes,
        Encoding.BigEndianUnicode.GetBytes,
        Encoding.Latin1.GetBytes,
    ];

    private static readonly Func<string, string>[] Layouts =
    [
        text => text,
        text => text.TrimEnd(),
        text => text.Replace("\n", "\r\n"),
        text => text.Replace("\n", "\r"),
        text => text.Replace("\n", "\r\r\n"),
        text => "\n  \n" + text.Replace("\n", "\n\n \n"),
        text => " " + text.Replace("\n", "  \n "),
        text => text.Replace("\n", "\u00A0\n"),
        text => text + "\u001A",
    ];

    public static TheoryData<InputFormat> Formats => Samples.SingleFileFormats;

    internal static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_file_reads_the_same_however_it_was_saved(InputFormat format)
    {
        Loaded clean = Loaded.From(Samples.Of(format));

        // The sample's first set has one element, and on a pipe that line alone passes for an edge.
        var onPipe = new ReadOptions { Format = format == InputFormat.Rail ? format : InputFormat.Auto };

        // In a METIS graph a blank line is a vertex, so none may be added.
        foreach (Func<string, byte[]> save in WaysToSave(addsLines: format != InputFormat.Metis))
        {
            byte[] saved = save(Samples.Of(format));
            AssertSame(clean, Loaded.From(saved));
            AssertSame(clean, Loaded.From(InstanceReader.Open(Pipe.Holding(saved, bytesPerRead: 1), "pipe", onPipe)));
        }

        Assert.Equal(format, clean.Format);
    }

    [Theory]
    [InlineData(Samples.Demands)]
    [InlineData(Samples.SparseTable)]
    public void Tables_read_the_same_however_they_were_saved(string demands)
    {
        Loaded clean = Loaded.FromTables(Samples.Candidates, demands);
        foreach (Func<string, byte[]> save in WaysToSave())
        {
            AssertSame(clean, Loaded.FromTables(save(Samples.Candidates), save(demands)));
            using Pipe first = Pipe.Holding(save(Samples.Candidates), 1), second = Pipe.Holding(save(demands), 1);
            AssertSame(clean, Loaded.From(InstanceReader.OpenTables(first, "candidates", second, "demands")));
        }
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void The_locale_changes_nothing(InputFormat format)
    {
        Loaded clean = Loaded.From(Samples.Of(format));
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        culture.NumberFormat = new NumberFormatInfo { NumberDecimalSeparator = ",", NumberGroupSeparator = ".", NegativeSign = "\u2212" };
        CultureInfo before = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = culture;
            AssertSame(clean, Loaded.From(Samples.Of(format)));
            Loaded.From(SdpaWriterTests.Export(clean)).AssertSameAs(clean);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Theory]
    [InlineData("windows-1251", "Север")]
    [InlineData("932", "表示")]
    public void A_legacy_code_page_is_noted_until_it_is_named(string encoding, string name)
    {
        byte[] candidates = Decoding.Find(encoding).GetBytes($"name,x\n{name},1\n");
        Assert.Contains("--encoding", Loaded.FromTables(candidates, "x\n1\n"u8.ToArray()).Notes);
        Assert.Equal(name, Loaded.FromTables(candidates, "x\n1\n"u8.ToArray(), new ReadOptions { Encoding = encoding }).Names[0]);
    }

    [Fact]
    public void A_stray_byte_leaves_the_rest_of_its_line_as_UTF8() =>
        Assert.Equal("€ Süd", Loaded.FromTables([.. "name,x\n"u8, 0x80, .. " Süd,1\n"u8], "x\n1\n"u8.ToArray()).Names[0]);

    [Fact]
    public void Gzip_that_is_cut_off_anywhere_is_refused()
    {
        byte[] whole = Gzip(Encoding.UTF8.GetBytes(Samples.Stream));
        for (int length = 2; length < whole.Length; length++)
        {
            Assert.Contains("gzip", Assert.Throws<InputFormatException>(() => Loaded.From(whole[..length])).Message);
        }

        Assert.Contains("gzip", Assert.Throws<InputFormatException>(() => Loaded.From([.. whole, .. "tail"u8])).Message);
    }

    [Fact]
    public void Gzip_members_are_joined() =>
        Loaded.From([.. Gzip("4 4\n1 2 4\n"u8.ToArray()), .. Gzip("2 3 16\n4 3 1\n2 2 7\n"u8.ToArray())]).AssertSameAs(Loaded.From(Samples.Graph));

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void Lines_are_counted_as_an_editor_does(string end) =>
        Loaded.Refused(() => Loaded.From(string.Join(end, "3 2", "", "1 2 1", " ", "2 3 -1", "")), 5, "negative");

    [Fact]
    public void Lines_longer_than_the_buffer_are_read_whole()
    {
        string name = new('n', 20_000_000);
        byte[] stream = Encoding.UTF8.GetBytes(Samples.Stream.Replace("Süd", name));
        Assert.All([stream, Gzip(stream)], saved => Assert.True(Loaded.From(saved) is { Steps: 4 } read && read.Names[1] == name));
    }

    [Fact]
    public void A_line_past_the_limit_is_refused_before_it_is_held()
    {
        using var file = new FileStream(Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, 0, FileOptions.DeleteOnClose);
        file.Write("3 2\n1 2 1\n"u8);
        file.SetLength(LineReader.MaxLineBytes + 100);
        file.Position = 0;
        long before = GC.GetAllocatedBytesForCurrentThread();
        Loaded.Refused(() => Loaded.From(InstanceReader.Open(file, "input")), 3, "limit of 512 MB");
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, LineReader.MaxLineBytes / 8);
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("PK\u0003\u0004....", "Excel")]
    [InlineData("[\n{}\n]", "JSON list")]
    [InlineData("x,y\n1,2\n", "--candidates")]
    [InlineData("\u001B[31mred\n", "\\u001B")]
    public void What_is_no_instance_is_refused_for_what_it_is(string text, string words) =>
        Assert.Contains(words, Assert.Throws<InputFormatException>(() => Loaded.From(text)).Message);

    [Fact]
    public void Numbers_are_rounded_as_the_runtime_rounds_them()
    {
        Gen<string> printed = Gen.Select(Gen.Long[long.MinValue + 1, long.MaxValue], Gen.OneOf("R", "E18", "G6", "E3", "G15"))
            .Select((bits, format) => BitConverter.Int64BitsToDouble(bits).ToString(format, CultureInfo.InvariantCulture));
        Gen<string> typed = Gen.Select(Gen.String[Gen.Char['0', '9'], 0, 12], Gen.String[Gen.Char['0', '9'], 1, 14], Gen.OneOf("", "e-7", "E+22"))
            .Select((whole, fraction, exponent) => $"{whole}.{fraction}{exponent}");
        Gen.OneOf(printed, typed).Check(
            100_000,
            text =>
            {
                double expected = double.Parse(text, CultureInfo.InvariantCulture);
                Assert.Equal(double.IsFinite(expected), Numbers.TryParse(Encoding.ASCII.GetBytes(text), out double value));
                Assert.True(!double.IsFinite(expected) || expected == value, text);
            });
    }

    [Theory]
    [InlineData("")]
    [InlineData("-")]
    [InlineData(".")]
    [InlineData("1e")]
    [InlineData("1e+")]
    [InlineData("1.2.3")]
    [InlineData("1,5")]
    [InlineData("+-1")]
    [InlineData("0x10")]
    [InlineData("NaN")]
    [InlineData("1e999")]
    [InlineData("1e-999")]
    [InlineData("1e99999999999999999999")]
    public void What_is_not_a_double_is_not_parsed(string text) => Assert.False(Numbers.TryParse(Encoding.ASCII.GetBytes(text), out _));

    private static IEnumerable<Func<string, byte[]>> WaysToSave(bool addsLines = true) =>
        from encode in Encodings
        from layout in Layouts
        where addsLines || layout("1\n2").ReplaceLineEndings("\n").Count('\n') == 1
        from packed in new[] { false, true }
        select (Func<string, byte[]>)(text => packed ? Gzip(encode(layout(text))) : encode(layout(text)));

    private static void AssertSame(Loaded expected, Loaded actual)
    {
        actual.AssertSameAs(expected);
        Assert.Equal(expected.Names, actual.Names);
        Assert.Equal((expected.Format, expected.Steps, expected.Fingerprint), (actual.Format, actual.Steps, actual.Fingerprint));
    }
}
