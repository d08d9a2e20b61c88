using System.Globalization;
using Helicon.Formats.Las;
using Helicon.Formats.Tables;

namespace Helicon.Tests.Formats;

/// <summary>Files written by other programs, with values found by other programs.</summary>
public class PublicFileTests : InFolder
{
    [Fact]
    public void Every_row_of_the_expected_table_reads_right()
    {
        string[][] rows = [.. File.ReadLines(Surroundings.Shared("formats/expected.csv")).Skip(1).Select(line => line.Split(','))];
        Assert.NotEmpty(rows);
        Assert.All(rows, row =>
        {
            Run("convert", Surroundings.Shared($"formats/{row[0]}"), At("out.npy"));
            Grid data = Load(At("out.npy"));
            double[] expected = [.. row[1..].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
            Assert.Equal((expected[0], expected[1]), (data.Shape.Traces, data.Shape.Samples));
            Assert.Equal(expected[2], data.Samples.Sum(value => (double)Math.Abs(value)), 1e-6 * expected[2]);
            Assert.Equal(expected[3], data.Samples.Select((value, i) => value * Math.Cos(0.7 * i)).Sum(), 1e-6 * Math.Abs(expected[3]));
        });
    }

    [Fact]
    public void A_copy_differs_only_in_sample_counts_that_were_wrong()
    {
        string[] files =
            [.. Directory.GetFiles(Surroundings.Shared("formats")).Where(path =>
                path.EndsWith("gy", StringComparison.OrdinalIgnoreCase) || path.EndsWith("y_first_trace", StringComparison.Ordinal))];
        AssertAbove(30, files.Length);
        Assert.All(files, path =>
        {
            Run("convert", path, At("copy.sgy"));
            byte[] original = File.ReadAllBytes(path), copy = File.ReadAllBytes(At("copy.sgy"));
            List<Trace> traces = Traces(path);
            int wrong = traces.Count(trace => trace.Header[HeaderKeys.Ns] is not 0 and var count && count != trace.Samples.Length);
            Assert.Equal(original.Length, copy.Length);
            Assert.InRange(original.Zip(copy).Count(pair => pair.First != pair.Second), wrong, 2 * wrong);
        });
    }

    [Fact]
    public void A_cut_off_field_record_is_refused_or_salvaged()
    {
        Fails(1, ["trace 78", "--salvage"], "convert", Surroundings.Shared("formats/ozdata.10"), At("out.su"));
        Assert.Equal(77, Json("convert", Surroundings.Shared("formats/ozdata.10"), At("out.su"), "--salvage").GetProperty("traces").GetInt32());
    }

    [Fact]
    public void Seg2_keywords_become_headers()
    {
        Run("convert", Surroundings.Shared("formats/wghs_6.dat"), At("out.sgy"));
        TraceHeader last = Traces(At("out.sgy"))[^1].Header;
        Assert.Equal([6, 24, -5, 46, 51, -500, 1000, 2017, 160], "fldr tracf sx gx offset delrt dt year day".Split(' ').Select(key => last[HeaderKey.Parse(key)]));
    }

    [Theory]
    [InlineData("formats/las/comma_decimal_mark.las", 3, "SFLU", 1, 123.42)]
    [InlineData("formats/las/encodings_cp1252.las", 3, "DT", 0, 123.45)]
    [InlineData("formats/las/encodings_utf16lebom.las", 3, "ºᶟᵌᴬŃ", 2, 2550)]
    [InlineData("formats/las/mnemonic_duplicate.las", 3, "SFLU_2", 0, 125.45)]
    [InlineData("formats/las/null_policy_runon.las", 5, "C05", 1, 101130.188)]
    [InlineData("formats/las/null_policy_runon.las", 5, "C05", 2, -19508.961)]
    [InlineData("formats/las/sample_2.0_wrapped.las", 2, "RHOB", 0, 2692.7075)]
    [InlineData("formats/las/sample_wrapped.las", 5, "RHOB", 4, 2586.2822)]
    [InlineData("formats/las/sample_3.0.las", 3, "DT", 0, 123.45)]
    [InlineData("data/wells/L-30.las", 25621, "DEPT", 2, 1141)]
    [InlineData("data/wells/P-135_out.LAS", 4951, "DEPT", 0, 197.5104)]
    [InlineData("data/wells/F03-02.las", 14069, "DT", 0, double.NaN)]
    public void Well_logs_read_and_survive_being_written(string file, int rows, string curve, int row, double value)
    {
        var log = WellLog.Read(Surroundings.Shared(file));
        Assert.Equal((rows, value), (log.Curves.Rows, log.Curves[curve].Values[row]));
        log.Write(At("out.las"));
        var again = WellLog.Read(At("out.las"));
        Assert.All(log.Curves.Columns.Where(column => column.Text is null), column => Assert.Equal(column.Values, again.Curves[column.Name].Values));
        Assert.Equal(log.Well.Single(item => item.Mnemonic == "WELL").Value, again.Well.Single(item => item.Mnemonic == "WELL").Value);
    }

    [Theory]
    [InlineData("Table_5_11.txt", 52, "column3", 870)]
    [InlineData("meuse.txt", 155, "dist.m", 50)]
    [InlineData("jacksboro_points.csv", 5000, "z", 330)]
    [InlineData("tut_ship.xyz", 82970, "column3", -636)]
    public void Point_tables_read(string file, int rows, string column, double first)
    {
        var table = Table.Read(Surroundings.Shared($"data/surfaces/{file}"));
        Assert.Equal((rows, first), (table.Rows, table[column].Values[0]));
    }
}
