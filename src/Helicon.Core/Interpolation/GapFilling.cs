using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Helix;
using Helicon.Interpolation.Fx;
using Helicon.Inversion;
using Helicon.Moveout;
using Helicon.Numerics;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Interpolation;

/// <summary>Makes the offsets before a line's first. All the work is done on the nearest offsets, with the moveout taken out.</summary>
internal sealed class GapFilling
{
    // The recorded offsets that are used. Filters only adjust a first estimate, since over a wide gap they would let it fade.
    private const int Recorded = 28, Iterations = 10;
    private readonly Grid _line, _flat;
    private readonly int _gap, _width, _shots;
    private readonly bool[] _known;
    private readonly VelocityField _velocity;
    private readonly Workers _workers;
    private readonly Bandwidth _band;
    private Grid? _byRadon;

    public GapFilling(Grid line, int gap, VelocityFunction velocity, Workers workers)
    {
        (_line, _gap, _velocity, _workers, _shots) = (line, gap, new(velocity), workers, line.Shape[0]);
        _width = gap + Math.Min(line.Shape[1], Recorded);
        _flat = Moved(NearOffsets.Channels(line, -gap, _width), back: false);
        _known = [.. Enumerable.Range(0, _flat.Shape.Traces).Select(trace => _flat.Trace(trace).ContainsAnyExcept(0))];
        _band = _known.Contains(true) ? Bandwidth.Of(new(_flat, _known, [1, 1]))
            : throw new SeismicDataException("Nothing is left of the nearest traces after moveout. Check the velocity and the offsets.");
    }

    /// <summary>Returns shots by new offsets by time.</summary>
    public Grid Fill(NearOffsetMethod method)
    {
        Grid filled = method switch
        {
            NearOffsetMethod.Copy => Copied(),
            NearOffsetMethod.Radon => Start(),
            NearOffsetMethod.Substitute => Pseudo(),
            NearOffsetMethod.Fhs => new FxEstimator(new() { Radius = [16, 8], Patch = [4, 2] }, _band, _flat.Shape.Samples).Improve(Start(), _known, Pseudo(), Iterations, _workers),
            _ => ByPefs(method == NearOffsetMethod.Ths && _shots > 1),
        };
        return Restored(filled);
    }

    private Grid Restored(Grid filled) => Moved(NearOffsets.Channels(_flat.With(filled.Samples), 0, _gap), back: true);

    private Grid Start() => (_byRadon ??= ByRadon()).Copy();

    private Grid Moved(Grid data, bool back) => NormalMoveout.Unmuted(_velocity, back).Apply(data, null, _workers.Threads, _workers.Cancellation);

    private int Skew(int channel) => NearOffsets.Skew(_flat, channel);

    /// <summary>The trace of a channel that lies at a midpoint, counted in shots. At the end of the line, the nearest stands in.</summary>
    private int At(int midpoint, int channel) => (Math.Clamp(midpoint - Skew(channel), 0, _shots - 1) * _width) + channel;

    private Grid Copied()
    {
        Grid copy = _flat.Copy();
        foreach (int trace in Enumerable.Range(0, _known.Length).Where(trace => !_known[trace]))
        {
            int midpoint = (trace / _width) + Skew(trace % _width);
            int nearest = Enumerable.Range(trace % _width, _width - (trace % _width)).Select(channel => At(midpoint, channel)).FirstOrDefault(other => _known[other], trace);
            _flat.Trace(nearest).CopyTo(copy.Trace(trace));
        }

        return copy;
    }

    /// <summary>Reflections in a midpoint gather are even in offset, whatever their dip, so what is left of their moveout is close to a parabola.</summary>
    private Grid ByRadon()
    {
        (Grid filled, Axis time, Axis offsets) = (_flat.Copy(), _flat.Axes[2], _flat.Axes[1]);
        double period = _band.Period * time.Interval, span = Math.Pow(offsets.Last, 2) - Math.Pow(offsets.At(_gap), 2);

        // Nothing is much slower than the velocity taken out, and a fast event is overcorrected by up to all the moveout at the time of the first.
        double speed = _velocity.Functions[0].Function.At(0), earliest = Math.Max(offsets.Last / speed, 0.1), step = period / span / 4;
        int below = Math.Clamp((int)(1 / (2 * earliest * speed * speed) / step), 8, 100), above = below / 4;
        var options = new RadonOptions(RadonCurve.Parabolic, new(below + above + 1, step, -below * step)) { Inversion = RadonInversion.Sparse, Threads = 1 };
        (int first, int last) = (Math.Min(Skew(0), Skew(_gap - 1)), _shots - 1 + Math.Max(Skew(0), Skew(_gap - 1)));
        LinearOperator<float> Modeling() => Radon.Create([.. offsets.Values], time, options, _workers.Cancellation);
        _workers.For(last - first + 1, Modeling, (index, modeling) =>
        {
            int[] traces = [.. Enumerable.Range(_gap, _width - _gap).Select(channel => At(first + index, channel)).Where(trace => _known[trace])];
            if (traces.Length > 1)
            {
                Grid gather = new([new(traces.Length), time], _flat.Picked(traces, new(traces.Length)).Samples);
                float[] near = modeling.Apply(Radon.Transform(gather, [.. traces.Select(trace => offsets.At(trace % _width))], options, _workers.Cancellation).Samples);

                // What the parabolas leave of the nearest trace is carried over flat.
                float[] rest = [.. gather.Trace(0)];
                TensorPrimitives.Subtract<float>(rest, near.AsSpan(traces[0] % _width * time.Length, time.Length), rest);
                foreach (int channel in Enumerable.Range(0, _gap).Where(channel => (uint)(first + index - Skew(channel)) < (uint)_shots))
                {
                    TensorPrimitives.Add<float>(rest, near.AsSpan(channel * time.Length, time.Length), filled.Trace(At(first + index, channel)));
                }
            }
        });
        return filled;
    }

    private Grid Pseudo()
    {
        // The shots that matter most to a near offset are themselves in the gap, so that is first filled roughly.
        Grid whole = NearOffsets.Joined(Restored(Start()), _line);
        Grid pseudo = _flat.With(Moved(PseudoPrimaries.Of(whole, _width, _workers.Threads, _workers.Cancellation), back: false).Samples);
        int[] recorded = [.. Enumerable.Range(0, _known.Length).Where(trace => _known[trace])];
        pseudo = pseudo.MutedLike(Copied());
        return pseudo.Scale((float)Math.Sqrt(recorded.Sum(trace => Sums.Energy(_flat.Trace(trace))) / (1e-30 + recorded.Sum(trace => Sums.Energy(pseudo.Trace(trace))))));
    }

    private Grid ByPefs(bool acrossShots)
    {
        (Grid filled, Grid training, int length) = (Start(), Pseudo(), (2 * Math.Clamp((int)MathF.Round(0.5f * _band.Period), 1, 12)) + 1);
        var stencil = new Stencil(Stencil.Box(acrossShots ? 2 : 1, 3, length).Lags.Where(lag => lag[0] != 0 || lag[1] != 0).Select(lag => lag.AsEnumerable()));
        var options = new PefOptions { MicroPatch = [acrossShots ? 4 : 1, 2, Math.Max(4, (int)(2 * _band.Period))], Radius = [acrossShots ? 12 : 1, 8, 4 * _band.Period], Threads = _workers.Threads, Prewhitening = 1e-5f };
        NonstationaryFilter Train(Stencil lags) => PefEstimation.Nonstationary(training, lags, [], options, _workers.Cancellation);
        PefFilling.Improve(filled, new Panel(_flat, _known, [1, 1]).KnownSamples(), [Train(stencil), Train(stencil.Reversed())], Iterations, _workers);
        return filled;
    }
}
