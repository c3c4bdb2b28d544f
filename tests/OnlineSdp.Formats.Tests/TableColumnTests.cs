namespace OnlineSdp.Formats.Tests;

/// <summary>Which columns are data. None may be dropped on a guess.</summary>
public class TableColumnTests
{
    private const string Unit = "x,y\n1,0\n0,1\n";

    [Theory]
    [InlineData("x,y\n2,False\n1,True\n")]
    [InlineData("\"y\",\"x\"\nFALSE,2\nTRUE,TRUE\n")]
    [InlineData("x;y\n2;FALSCH\n1;WAHR\n")]
    [InlineData("y,x\nno,2\nYes,1\n")]
    [InlineData("2,false\ntrue,true\n")]
    [InlineData("true,true\n2,false\n")]
    [InlineData("No,x,y\n1,2,0\n2,1,1\n")]
    [InlineData("sensor_id,x,y\n0,2,0\n1,1,1\n")]
    [InlineData("name,x,RunOrder,y\na,2,7,0\nb,1,3,1\n")]
    [InlineData("kind,x,y\n2D lidar,2,0\n1st floor,1,1\n")]
    [InlineData("kind,x,y\n5G,2,0\nwifi,1,1\n")]
    [InlineData("part,x,y,key\n4x4,2,0,12345678-0a1b-4c2d-8e3f-0123456789ab\n6x6,1,1,9f86d081884c7d65\n")]
    [InlineData("bar,x,y,when\n1-2,2,0,12:30\n2-3,1,1,03/01/2024\n")]
    [InlineData("# columns: 2\n 2 0\n 1 1\n")]
    [InlineData("# my demands\n2 0\n1 1\n")]
    [InlineData("name\t\tx\ty\nleft side\t2\t\t0\nb\t\t\t1\t1\n")]
    public void Booleans_are_data_and_labels_are_not(string demands) => Assert.Equal([5, 1, 1, 1], Loaded.FromTables(Unit, demands).Target.ToArray());

    [Theory]
    [InlineData("1/2")]
    [InlineData("-3/4")]
    [InlineData("½")]
    [InlineData("50%")]
    [InlineData("5 kg")]
    [InlineData("5kg")]
    [InlineData("(1+2j)")]
    [InlineData("[1.5]")]
    [InlineData("<0.5")]
    [InlineData("1.5±0.1")]
    [InlineData("sqrt(2)")]
    [InlineData("np.float64(1.5)")]
    [InlineData("USD 5")]
    [InlineData("１２")]
    [InlineData("T")]
    public void A_column_of_near_numbers_is_refused_by_its_cell(string cell)
    {
        foreach (string table in new[] { $"x,y\n{cell},1\n{cell},0\n", $"x,y\n1,{cell}\n0,{cell}\n" })
        {
            Assert.Contains("--ignore", Loaded.Refused(() => Loaded.FromTables(table, table), 2, $"'{cell}'").Message);
        }
    }

    [Theory]
    [InlineData("1/2,1/3\n1,0\n", 1, "'1/2'")]
    [InlineData("x,y\n1,True\n1,maybe\n", 3, "'maybe'")]
    [InlineData("x\ty\tz\n1\t\t0\n0\t\t1\n", 2, "empty")]
    [InlineData("1\t\t0\n0\t1\t1\n", 1, "empty")]
    public void A_cell_is_not_passed_over(string table, int line, string words) => Loaded.Refused(() => Loaded.FromTables(table, table), line, words);

    [Theory]
    [InlineData("Run,a\n1.0,5\n2.0,7\n", "Run,a\n9,1\n", 1, "column 'Run' as row labels")]
    [InlineData("x,a\n1,5\n2,7\n", "x,a\n1,1\n2,1\n", 2, "")]
    [InlineData("Run,a\n4,5\n2,7\n", "Run,a\n1,1\n2,1\n", 2, "leave it out with --ignore")]
    [InlineData("False,True\n4,5\n2,7\n", "True,False\n1,1\n", 2, "")]
    [InlineData("# candidate rows\n4 5\n2 7\n", "# demand rows\n1 1\n", 2, "matched by position")]
    public void The_demands_follow_the_candidates_on_what_is_a_label(string candidates, string demands, int dimension, string note)
    {
        Loaded tables = Loaded.FromTables(candidates, demands);
        Assert.Equal((2, dimension), (tables.Problem.Variables, tables.Problem.Dimension));
        Assert.Contains(note, tables.Notes);
    }

    [Fact]
    public void Columns_are_ignored_by_name_in_either_table()
    {
        const string Candidates = "batch,kind,cost,x,size,y\n7,a,2,1,1/2,0\n3,b,5,0,1/3,1\n", Demands = "x,Year,y\n2,2024,0\n";
        Loaded tables = Loaded.FromTables(Candidates, Demands, new ReadOptions { Ignore = ["batch", "size", "year", "cost"] });
        tables.AssertSameAs(Loaded.FromTables(Unit, "x,y\n2,0\n"));
        Assert.Equal(new[] { "a", "b" }, tables.Names);
        Loaded.Refused(() => Loaded.FromTables(Unit, Unit, new ReadOptions { Ignore = ["z"] }), 1, "Neither table has a column named 'z'");
    }
}
