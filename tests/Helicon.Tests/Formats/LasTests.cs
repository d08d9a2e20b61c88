using Helicon.Formats.Las;

namespace Helicon.Tests.Formats;

public class LasTests : InFolder
{
    internal const string Log = """
        ~Version
        VERS. 2.0 : version
        WRAP. NO :
        ~Well
        NULL. -999.25 : null
        TIME. 12:30:05 : when the run ended
        WELL. A: the first : name
        ~Curve
        DEPT.FT : depth
        DT  .US/F : sonic
        DT  .US/M : sonic again
        ~A
        -999.25 100.5 -999.2500
        -998.75 -999.25 300.25

        """;

    [Theory]
    [InlineData("", "")]
    [InlineData("\n", "\r")]
    [InlineData("100.5", "100,5")]
    [InlineData("100.5 -", "100.5-")]
    [InlineData("300.25\n", "300.25\n\u001a")]
    [InlineData("~Version", "A title\n\n# and a comment\n~version")]
    [InlineData("DT  .", "dt.")]
    [InlineData("-999.25 100.5 -999.2500\n-998.75 -999.25 300.25", "-999,25;100,5;#N/A\n\n-998,75;*****;300,25")]
    [InlineData("WRAP. NO :|-999.25 100.5|-998.75 -999.25 ", "WRAP. yes :|-999.25\n100.5|-998.75\n-999.25\n")]
    [InlineData("NULL. -999.25|-999.2500|-998.75 -999.25", "NULL. ----|----|-998.75 ----")]
    [InlineData("2.0|~Curve|~A\n|WRAP. NO :|.25 100.5 |.75 -999.25 ", "3.0|~Log_Definition|~Log_Data | Log_Definition\n|DLM. COMMA :|.25,100.5,|.75,,")]
    public void Ordinary_spellings_give_the_same_log(string before, string after)
    {
        string[] replacements = after.Replace(" | ", " \0 ").Split('|');
        string text = before.Length == 0 ? Log : before.Split('|').Zip(replacements).Aggregate(Log, (log, edit) => log.Replace(edit.First, edit.Second.Replace('\0', '|')));
        var log = WellLog.Read(Put("in.las", text));
        Assert.Equal([-999.25, -998.75], log.Curves["DEPT"].Values);
        Assert.Equal([100.5, double.NaN], log.Curves["DT"].Values);
        Assert.Equal([double.NaN, 300.25], log.Curves["DT_2"].Values);
        Assert.Equal(["12:30:05", "A: the first"], log.Well.Skip(1).Select(item => item.Value));
    }

    [Fact]
    public void Version_1_2_has_its_values_after_the_colon() =>
        Assert.Equal("13-DEC-86 12:30",
            WellLog.Read(Put("in.las", Log.Replace("2.0", "1.2").Replace("12:30:05 : when the run ended", "LOG DATE: 13-DEC-86 12:30"))).Well[1].Value);

    [Fact]
    public void Units_are_converted_or_refused_but_never_guessed()
    {
        WellLog log = WellLog.Read(Put("in.las", Log)).InSiUnits();
        Assert.Equal(304800 / 100.5, 1 / log.Curves["DT"].Values[0], 1e-9);
        Assert.Equal(1e6 / 300.25, 1 / log.Curves["DT_2"].Values[1], 1e-9);
        Assert.Equal(-304.5714, log.Curves["DEPT"].Values[0], 1e-9);
        Fails(1, ["in.las", "DT", "'FURLONG'", "US/FT"], "convert", Put("in.las", Log.Replace("US/F", "FURLONG")), At("out.csv"), "--si");
        Fails(1, ["DEPT", "no unit"], "convert", Put("in.las", Log.Replace(".FT", ".")), At("out.csv"), "--si");
    }

    [Theory]
    [InlineData("100.5", "1OO.5", "line 13", "column 2")]
    [InlineData(" 300.25", "", "line 14", "cut off")]
    [InlineData("~A", "~O", "in.las", "no log data")]
    public void Damage_is_an_error_that_names_the_place(string before, string after, string place, string cause) =>
        Fails(1, [place, cause], "info", Put("in.las", Log.Replace("-998.75 -999.25", "-998.75 5").Replace(before, after)));

    [Fact]
    public void A_customary_null_that_is_not_declared_is_reported_and_can_be_kept()
    {
        string path = Put("in.las", Log.Replace("100.5", "-9999"));
        Assert.Contains("-9999 is read as null", Assert.Single(WellLog.Read(path).Curves.Warnings));
        Assert.Equal(-9999, WellLog.Read(path, new() { Missing = [] }).Curves["DT"].Values[0]);
    }

    [Fact]
    public void A_table_is_written_as_LAS_2_without_exponents_or_a_null_that_is_also_a_value()
    {
        Run("convert", Put("in.csv", "depth (m),~odd: name\n10,1.5e-7\n10.5,\n11,-999.25\n11.5,1.25e22\n"), At("out.las"));
        string text = File.ReadAllText(At("out.las"));
        Assert.Matches(@"(?s)VERS +\. +2\.0.*STRT +\.m +10 .*STOP +\.m +11\.5 .*STEP +\.m +0\.5 .*NULL +\. +-9999\.25 .*UWI.* 0\.00000015\n.* 12500000000000000000000\n$", text);
        Assert.Equal([1.5e-7, double.NaN, -999.25, 1.25e22], WellLog.Read(At("out.las"), new() { Missing = [] }).Curves.Columns[1].Values);
    }
}
