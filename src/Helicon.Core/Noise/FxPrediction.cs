using Helicon.Data;
using Helicon.Numerics;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Noise;

/// <summary>
/// f-x prediction (Canales, 1984), two-sided and on one or two spatial axes. In each patch and at each frequency, R is the
/// covariance of the traces in a sliding box. The best prediction of any one of them from the rest is then
/// dᵢ - (R⁻¹d)ᵢ / (R⁻¹)ᵢᵢ, so traces at the edges need no special filter.
/// </summary>
internal sealed class FxPrediction
{
    private const float Prewhitening = 0.1f;
    private readonly Panel _panel;
    private readonly TimeWindows _windows;
    private readonly Patching _patches;
    private readonly int[] _members, _corners;
    private readonly (int Corner, int Member)[] _homes;

    public FxPrediction(Panel panel, float window, int reach)
    {
        Shape space = panel.Data.Shape.Spatial;
        int side = (2 * reach) + 1, size = (panel.IsCube ? 4 : 10) * side;
        (_panel, _windows) = (panel, new(panel.Samples, window, 0.5f));
        _patches = new(new([.. space.Lengths, 1]), [.. space.Lengths.Select(_ => size), 1], [.. space.Lengths.Select(_ => size / 2), 0]);
        Shape patch = _patches.Box.Spatial, box = new([.. patch.Lengths.Select(length => Math.Min(side, Math.Max(2, length / 2)))]);
        if (box.Count > 200)
        {
            throw new ArgumentException($"A reach of {reach} gives a filter of {box.Count} coefficients, and the limit is 200.");
        }

        var places = new Shape([.. patch.Lengths.Zip(box.Lengths, (length, width) => length - width + 1)]);
        _members = [.. Enumerable.Range(0, box.Count).Select(member => patch.Index(box.Position(member)))];
        _corners = [.. Enumerable.Range(0, places.Count).Select(place => patch.Index(places.Position(place)))];

        // Each trace is predicted in the box that it is nearest to the middle of.
        _homes = [.. Enumerable.Range(0, patch.Count).Select(trace =>
        {
            int corner = patch.Index([.. patch.Position(trace).Select((index, axis) => Math.Clamp(index - (box[axis] / 2), 0, places[axis] - 1))]);
            return (corner, Array.IndexOf(_members, trace - corner));
        })];
    }

    public Grid Apply(Workers workers) => _windows.Filter(_panel.Data, workers, _patches.Count, (patch, spectra) =>
    {
        int[] traces = _patches.Traces(patch);
        return [.. traces.Zip(_patches.TraceWeights(patch), Predict(Array.ConvertAll(traces, trace => spectra[trace]), _windows.Groups * _windows.Frequencies))];
    });

    private Pair[][] Predict(Pair[][] spectra, int rows)
    {
        int n = _members.Length, places = _corners.Length;
        Pair[][] predicted = Array.ConvertAll(spectra, _ => new Pair[rows]);
        Pair[] boxes = new Pair[n * places], products = new Pair[n * n], matrix = new Pair[n * n], conjugate = new Pair[n];
        for (int row = 0; row < rows; row++)
        {
            for (int i = 0; i < boxes.Length; i++)
            {
                boxes[i] = spectra[_members[i / places] + _corners[i % places]][row];
            }

            Lanes power = new(1e-24f);
            for (int i = 0; i < n; i++)
            {
                for (int j = 0; j <= i; j++)
                {
                    products[(i * n) + j] = LaneHermitian.Dot(boxes.AsSpan(i * places, places), boxes.AsSpan(j * places));
                }

                power += products[(i * n) + i].Real * (2f / n);
            }

            // Plane waves look the same reversed and conjugated, which doubles the equations.
            Lanes scale = Lanes.One / power;
            for (int i = 0; i < n; i++)
            {
                for (int j = 0; j <= i; j++)
                {
                    matrix[(i * n) + j] = ((products[(i * n) + j] + products[((n - 1 - j) * n) + n - 1 - i]) * scale) + new Pair(new(i == j ? Prewhitening : 0), default);
                }
            }

            LaneHermitian.Factor(matrix, n, new(Prewhitening / 2));
            LaneHermitian.InvertFactored(matrix, n, products);
            foreach ((int trace, (int corner, int member)) in _homes.Index())
            {
                for (int j = 0; j < n; j++)
                {
                    conjugate[j] = spectra[corner + _members[j]][row].Conjugate();
                }

                predicted[trace][row] = spectra[trace][row] - (LaneHermitian.Dot(matrix.AsSpan(member * n, n), conjugate) * (Lanes.One / matrix[(member * n) + member].Real));
            }
        }

        return predicted;
    }
}
