using System.Text;
using Helicon.Formats.Tables;

namespace Helicon.Tests.Formats;

public class TableTests : InFolder
{
    [Theory]
    [InlineData("time,velocity\n0.5,1500\n1.25,2250.5\n")]
    [InlineData("TIME;Velocity\r\n0,5;1500\r\n1,25;2250,5\r\n\u001a")]
    [InlineData("time\tvelocity\r0,5\t1.500\r1,25\t2.250,5\r")]
    [InlineData("time velocity\n  5D-1   1500\n\n +1.25 2.2505E+03  # a note\n")]
    [InlineData("time velocity\n0,5 1500\n1,25 2250,5")]
    [InlineData("Picks for line 12\n\ntime, velocity\n0.5, 1500\n,\n1.25, 2250.5\n")]
    [InlineData("Line 12\ntime velocity\n0.5 1500\n1.25 2250.5\n")]
    [InlineData("2024 survey,\n\"time\",\"velocity\"\n\"0,5\",\"1500\"\n\"1,25\",\"2 250,5\"\n")]
    [InlineData("sep=|\ntime|velocity|\n0.5|1500|\n1.25|2250.5|\n")]
    [InlineData("time,velocity\n0.5,\"1,500\"\n1.25,\"2,250.5\"\n")]
    [InlineData("# made by hand\n# time velocity\n0.5 1500\n# halfway\n1.25 2250.5\n")]
    [InlineData("time (s) velocity [m/s]\n0.5 1500\n1.25 2250.5\n")]
    [InlineData("time,velocity\ns,m/s\n0.5,1500\n1.25,2250.5\n")]
    [InlineData("time velocity\n---- --------\n0.5 1500\n1.25 2250.5\n")]
    [InlineData("Picks\n2 10 1 1\ntime\nvelocity (m/s)\n.5\n1500\n1.25 2250.5\n")]
    public void Ordinary_spellings_give_the_same_table(string text)
    {
        var table = Table.Read(Put("picks.txt", text));
        Assert.Equal(2, table.Columns.Count);
        Assert.Equal([0.5, 1.25], table["time"].Values);
        Assert.Equal([1500, 2250.5], table["velocity"].Values);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-8", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("iso-8859-1", false)]
    public void Ordinary_encodings_give_the_same_table(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        Run("convert", Put("in.dat", [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes("Höhe;Ort\n1,5;Zürich\n2;Köln\n")]), At("out.csv"));
        Assert.Equal("Höhe,Ort\n1.5,Zürich\n2,Köln\n", File.ReadAllText(At("out.csv")));
    }

    [Theory]
    [InlineData("x;y\n1,234;5\n2,500;6\n", "line 2", "--decimal")]
    [InlineData("x;y\n1,5;5\n2,5;6\n0.5;7\n", "line 4", "decimal mark")]
    [InlineData("x,y\n1,2\n3\n4,5\n", "line 3", "1 cell")]
    [InlineData("x,y\n1,2O\n3,4\n5,6\n", "line 2", "'2O'")]
    [InlineData("x,y\n#DIV/0!,2\n3,4\n5,6\n", "line 2", "#DIV/0!")]
    [InlineData("inf 1 2\n3 4 5\n6 7 8\n", "line 1", "'inf'")]
    [InlineData("1 2O\n3 4\n5 6\n", "line 1", "column 2")]
    [InlineData("x,y\n1,2\n3,1e999\n5,6\n", "line 3", "column 2")]
    [InlineData("Title\n2\nx\ny\n1 2\n3\n", "line 6", "promises 2")]
    [InlineData("just\nwords\n", "in.csv", "no rows of numbers")]
    public void Doubt_and_damage_are_errors_that_name_the_place(string text, string place, string cause) =>
        Fails(1, [place, cause], "convert", Put("in.csv", text), At("out.csv"));

    [Fact]
    public void An_option_settles_a_doubtful_decimal_mark()
    {
        string path = Put("in.csv", "x;y\n1,234;5\n");
        Assert.Equal((1.234, 1234), (Table.Read(path, new() { DecimalMark = ',' })["x"].Values[0], Table.Read(path, new() { DecimalMark = '.' })["x"].Values[0]));
    }

    [Fact]
    public void One_bad_token_among_a_million_is_found()
    {
        string path = Put("in.xyz", string.Concat(Enumerable.Range(1, 340_000).Select(line => line == 271_828 ? "1.5 2..5 3\n" : "1.5 2.5 3\n")));
        Fails(1, ["line 271828", "column 2", "'2..5'"], "info", path);
    }

    [Fact]
    public void Missing_values_are_NaN()
    {
        Assert.Equal([double.NaN, double.NaN, 3, double.NaN], Table.Read(Put("a.csv", "x,y\n1,\n2,NA\n3,3\n4,-999\n"), new() { Missing = [-999] })["y"].Values);
        Assert.Equal([double.NaN, -999], Table.Read(Put("b.dat", "Title\n1\nz\n-1e21\n-999\n"))["z"].Values);
    }

    [Theory]
    [InlineData("out.csv")]
    [InlineData("out.tsv")]
    [InlineData("out.txt")]
    public void Text_stays_text_when_written(string name)
    {
        string[] words = ["=cmd|' /C calc'!A0", "a, \"b\"\nc", "#1"];
        new Table([new("@name", [double.NaN, double.NaN, double.NaN]) { Text = words }, new("x", [0.1 + 0.2, double.NaN, -1e-300]) { Unit = "m" }]).Write(At(name));
        Assert.Contains("\"'=cmd", File.ReadAllText(At(name)));
        var table = Table.Read(At(name));
        Assert.Equal(words, table["@name"].Text);
        Assert.Equal([0.1 + 0.2, double.NaN, -1e-300], table["x"].Values);
        Assert.Equal("m", table["x"].Unit);
    }

    [Fact]
    public void Tables_convert_to_GSLIB_and_to_NumPy_in_full_precision()
    {
        Run("convert", Put("in.csv", "east,z\n6500000.125,\n2,3\n"), At("mid.gslib"));
        Run("convert", At("mid.gslib"), At("out.npy"));
        Assert.Equal("[[6500000.125, nan], [2.0, 3.0]]", Surroundings.Python(Folder, "print(np.load('out.npy').tolist())"));
    }
}
