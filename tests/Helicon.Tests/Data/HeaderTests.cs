namespace Helicon.Tests.Data;

public class HeaderTests : InFolder
{
    private static readonly HeaderKey[] Lines = [HeaderKeys.Iline, HeaderKeys.Xline];

    [Fact]
    public void Every_key_that_segyio_knows_by_its_SU_name_is_at_the_same_byte()
    {
        string pairs = string.Join(", ", HeaderKey.Standard.Select(key => $"('{key}', {key.FirstByte})"));
        string[] counts = Surroundings.Python(Folder,
            $"known = [getattr(segyio.su, name) == byte for name, byte in [{pairs}] if hasattr(segyio.su, name)]; print(len(known), sum(known))").Split(' ');
        AssertAbove(65, int.Parse(counts[0]));
        Assert.Equal(counts[0], counts[1]);
    }

    [Fact]
    public void Setting_a_coordinate_chooses_a_scalar_that_fits_and_keeps_the_others()
    {
        var header = new TraceHeader { [HeaderKeys.Sx] = 100, [HeaderKeys.Gx] = 12.25 };
        Assert.Equal((100, 12.25, -100), (header[HeaderKeys.Sx], header[HeaderKeys.Gx], header[HeaderKeys.Scalco]));
        header[HeaderKeys.Gx] = 5e9;
        Assert.Equal((100, 5e9, 10), (header[HeaderKeys.Sx], header[HeaderKeys.Gx], header[HeaderKeys.Scalco]));
        Assert.Throws<SeismicDataException>(() => header[HeaderKeys.Sx] = 1e15);
        Assert.Throws<SeismicDataException>(() => header[HeaderKeys.Trid] = 40000);
        Assert.Equal(0, header[HeaderKeys.Trid]);
    }

    [Theory]
    [InlineData("1 + 2 * 3 ^ 2", 19)]
    [InlineData("-2 ^ 2 + 2 ^ -1", -3.5)]
    [InlineData("10 - 3 - 2", 5)]
    [InlineData("(gx - sx) / 2", -25)]
    [InlineData("-7 % 3 + trace", 11)]
    [InlineData("abs(GX - sx) <= 50 && !(sx = 0) || 0", 1)]
    [InlineData("if(sx > 1e3, 1, hypot(3, 4)) + max(floor(.5), round(2.5))", 8)]
    [InlineData("73:int32-1", 79)]
    public void Formulas_have_the_usual_meaning(string text, double value) =>
        Assert.Equal(value, HeaderExpression.Parse(text).Evaluate(new() { [HeaderKeys.Sx] = 80, [HeaderKeys.Gx] = 30 }, 9));

    [Theory]
    [InlineData("sx +", "at its end")]
    [InlineData("sx gx", "character 4")]
    [InlineData("ofset", "'offset'")]
    [InlineData("min(1)", "','")]
    [InlineData("log(1)", "no function")]
    [InlineData("1 < sx < 5", "&&")]
    public void A_mistake_in_a_formula_is_located(string text, string hint) =>
        Assert.Contains(hint, Assert.Throws<ArgumentException>(() => HeaderExpression.Parse(text)).Message);

    [Fact]
    public void A_formula_can_neither_hide_NaN_nor_exhaust_the_stack()
    {
        Assert.Throws<SeismicDataException>(() => HeaderExpression.Parse("sx / gx > 1").Evaluate(new(), 1));
        Assert.Throws<ArgumentException>(() => HeaderExpression.Parse(new string('(', 100_000)));
    }

    [Fact]
    public void Binning_copes_with_ragged_uneven_falling_and_repeated_keys()
    {
        var binning = Binning.Of(Headers((16, 1), (16, 2), (14, 2), (14, 2), (10, 1), (0, 0), (10, 2)), Lines);
        Assert.Equal([new(4, -2, 16, "iline"), new Axis(2, 1, 1, "xline")], binning.Axes);
        Assert.Equal([0, 1, -1, 2, -1, -1, 4, 6], binning.Traces);
        Assert.Equal([3, 5], binning.Unplaced);
    }

    [Fact]
    public void Wrong_keys_are_refused_with_the_fill_ratio_before_a_grid_is_allocated()
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Matches(@"40001 x 40001 cells.*3 traces.*1\.9E-07%", Assert.Throws<SeismicDataException>(() => Binning.Of(Headers((1, 1), (2, 2), (40001, 40001)), Lines)).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1_000_000);
    }

    [Fact]
    public void The_arrangement_is_told_from_the_headers()
    {
        SurveyKind Kind(Func<int, (int, int)> keys) => SurveyGeometry.Detect(Headers([.. Enumerable.Range(0, 48).Select(keys)])).Kind;
        Assert.Equal(SurveyKind.Cube, Kind(i => (i / 8, i % 8)));
        Assert.Equal(SurveyKind.Gathers, Kind(i => (1 + (i / 24), 1 + (i / 6 % 4))));
        Assert.Equal(SurveyKind.Section, Kind(i => (1 + i, 1 + (i / 2))));
        Assert.Equal(SurveyKind.Section, Kind(i => (5, i)));
        Assert.Equal(SurveyKind.Section, Kind(_ => (0, 0)));
    }

    private static TraceHeader[] Headers(params (int Line, int Trace)[] keys) =>
        [.. keys.Select(key => new TraceHeader { [HeaderKeys.Trid] = 1, [HeaderKeys.Iline] = key.Line, [HeaderKeys.Xline] = key.Trace })];
}
