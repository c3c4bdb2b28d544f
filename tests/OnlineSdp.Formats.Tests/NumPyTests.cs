using System.Text;

namespace OnlineSdp.Formats.Tests;

public class NumPyTests
{
    private static readonly byte[] Unit = "x,y\n1,0\n0,1\n"u8.ToArray();

    internal static string Header(string type, bool fortran, string shape) =>
        $"{{'descr': '{type}', 'fortran_order': {fortran}, 'shape': ({shape}), }}   \n";

    internal static byte[] Array(string header, byte[] values, byte version = 1) =>
        [0x93, .. "NUMPY"u8, version, 0, (byte)header.Length, .. new byte[version == 1 ? 1 : 3], .. Encoding.Latin1.GetBytes(header), .. values];

    // The rows are (2, 0) and (−1, 1), or for the types with no sign (2, 0) and (1, 1).
    [Theory]
    [InlineData("<f8", false, "0000000000000040" + "0000000000000000" + "000000000000F0BF" + "000000000000F03F", -1)]
    [InlineData(">f4", false, "40000000" + "00000000" + "BF800000" + "3F800000", -1)]
    [InlineData("<f2", true, "0040" + "00BC" + "0000" + "003C", -1)]
    [InlineData("<i4", true, "02000000" + "FFFFFFFF" + "00000000" + "01000000", -1)]
    [InlineData(">i2", false, "0002" + "0000" + "FFFF" + "0001", -1)]
    [InlineData("|u1", false, "02000101", 1)]
    public void Every_real_type_is_read_in_both_orders(string type, bool fortran, string values, double product)
    {
        foreach (byte version in new byte[] { 1, 2, 3 })
        {
            byte[] array = Array(Header(type, fortran, "2, 2"), Convert.FromHexString(values), version);
            Assert.Equal([5, product, product, 1], Loaded.FromTables(Unit, array).Target.ToArray());
            Assert.Equal([1, product, product, 1], Loaded.FromTables(TextTests.Gzip(array), Unit).Matrix(1));
            Assert.Equal(2, Loaded.From(InstanceReader.OpenTables(Pipe.Holding(array, 3), "c", Pipe.Holding(array, 1), "d")).Steps);
        }
    }

    [Fact]
    public void A_vector_of_booleans_is_one_demand() =>
        Assert.Equal([0, 0, 0, 1], Loaded.FromTables(Unit, Array(Header("|b1", false, "2,"), [0, 1])).Target.ToArray());

    [Theory]
    [InlineData("<c16", "2, 2", "", 1, "astype(float)")]
    [InlineData("|O", "2, 2", "", 1, "astype(float)")]
    [InlineData("|u1", "2, 2, 2", "", 1, "3 axes")]
    [InlineData("|u1", "2, -2", "", 1, "damaged")]
    [InlineData("|u1", "2000000000, 2", "", 1, "limit")]
    [InlineData("|u1", "90000000, 2", "010203", 2, "ends before")]
    [InlineData("|u1", "1, 2", "010203", 1, "goes on")]
    [InlineData("<f2", "2, 2", "003C003C003C007E", 2, "Entry [1, 1]")]
    public void A_bad_array_is_refused_with_its_cause(string type, string shape, string values, int line, string words) =>
        Loaded.Refused(() => Loaded.FromTables(Unit, Array(Header(type, false, shape), Convert.FromHexString(values))), line, words);

    [Fact]
    public void An_array_is_no_instance_by_itself() =>
        Assert.Contains("--candidates", Assert.Throws<InputFormatException>(() => Loaded.From(Array(Header("|u1", false, "1,"), [1]))).Message);
}
