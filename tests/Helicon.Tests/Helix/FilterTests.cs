using CsCheck;
using Helicon.Helix;
using Helicon.Inversion;
using Helicon.Work;

namespace Helicon.Tests.Helix;

public class FilterTests
{
    [Fact]
    public void Boxes_have_the_sizes_in_the_thesis()
    {
        // Curry counts the leading 1 in the 23-term and 113-term filters, and not in the 24 free coefficients.
        Assert.Equal(23, Stencil.Box(5, 5).Count + 1);
        Assert.Equal(113, Stencil.Box(5, 5, 5).Count + 1);
        Assert.Equal(24, Stencil.Box(3, 10).Count);
        Assert.Equal([[0, 1], [1, -1], [1, 0], [1, 1]], Stencil.Box(2, 3).Lags.Select(lag => lag.ToArray()));
    }

    [Fact]
    public void Division_by_one_minus_half_z_is_a_geometric_series() =>
        Assert.Equal([1, 0.5f, 0.25f, 0.125f], new HelixFilter(Stencil.Box(2), [-0.5f]).Division(new(4)).Apply([1, 0, 0, 0]));

    [Fact]
    public void Convolution_matches_a_plain_loop_and_division_undoes_it_in_any_dimension() =>
        Gen.Select(Gen.Int[3, 6].Array[0, 3], Gen.Int[5, 70], Gen.Int[0, 1000]).Holds(40, example =>
        {
            var (space, samples, seed) = example;
            var shape = new Shape([.. space, samples]);
            var stencil = Stencil.Box([.. space.Select(_ => 2), 5]);
            var filter = new HelixFilter(stencil, [.. WhiteNoise(stencil.Count, seed).Select(value => 0.4f * value / stencil.Count)]);
            int[] offsets = [.. stencil.Lags.Select(lag => lag.Select((step, axis) => step * shape.Lengths.Skip(axis + 1).Aggregate(1, (a, b) => a * b)).Sum())];
            float[] x = WhiteNoise(shape.Count, seed + 1), y = filter.Convolution(shape).Apply(x);
            AssertClose(x.Select((value, i) => value + offsets.Select((offset, k) => i >= offset ? (double)filter.Coefficients[k] * x[i - offset] : 0).Sum()), y, 1e-5);
            AssertClose(x.Select(value => (double)value), filter.Division(shape).Apply(y), 1e-4);
            Assert.InRange(DotProductTest.Mismatch(filter.Convolution(shape)), 0, 1e-5);
            Assert.InRange(DotProductTest.Mismatch(filter.Division(shape)), 0, 1e-5);
        });

    [Fact]
    public void A_filter_that_looks_ahead_cannot_be_divided_by() =>
        Assert.Throws<ArgumentException>(() => new HelixFilter(Stencil.Box(2).Reversed(), [0.5f]).Division(new(4)));

    [Theory]
    [InlineData(5, new[] { 41 })]
    [InlineData(8, new[] { 7, 33 })]
    [InlineData(3, new[] { 4, 5, 64 })]
    public void Nonstationary_convolution_matches_a_plain_loop(int patchLength, int[] lengths)
    {
        var shape = new Shape(lengths);
        var stencil = Stencil.Box([.. lengths[..^1].Select(_ => 3), 5]);
        var training = new Grid(shape, WhiteNoise(shape.Count));
        NonstationaryFilter filter = PefEstimation.Nonstationary(training, stencil,
            options: new() { MicroPatch = [.. lengths[..^1].Select(_ => 2), patchLength], Radius = [.. lengths.Select(_ => 9.0)] });
        float[] x = WhiteNoise(shape.Count, 2);
        double Output(int[] at)
        {
            int last = (shape.Samples - 1) / patchLength;
            double place = Math.Clamp((at[^1] - ((patchLength - 1) / 2.0)) / patchLength, 0, last), sum = x[shape.Index(at)];
            HelixFilter above = filter.At([.. at[..^1], (int)place * patchLength]), below = filter.At([.. at[..^1], Math.Min((int)place + 1, last) * patchLength]);
            for (int k = 0; k < stencil.Count; k++)
            {
                int[] from = [.. at.Zip(stencil.Lags[k], (position, lag) => position - lag)];
                if (shape.Index([.. from[..^1], 0]) < 0)
                {
                    return 0;
                }

                sum += shape.Index(from) is >= 0 and int index ? double.Lerp(above.Coefficients[k], below.Coefficients[k], place % 1) * x[index] : 0;
            }

            return sum;
        }

        AssertClose(Enumerable.Range(0, shape.Count).Select(i => Output(shape.Position(i))), filter.Convolution().Apply(x), 1e-4);
        Assert.InRange(DotProductTest.Mismatch(filter.Convolution()), 0, 1e-5);
        Assert.InRange(DotProductTest.Mismatch(new NonstationaryConvolution([filter, filter.Reversed()], [shape.Traces / 2], new Workers(2, default))), 0, 1e-5);
    }
}
