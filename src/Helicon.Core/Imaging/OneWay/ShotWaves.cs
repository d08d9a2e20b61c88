using System.Numerics;
using Helicon.Data;
using Helicon.Modeling;
using Helicon.Numerics;

namespace Helicon.Imaging.OneWay;

/// <summary>The two waves of one shot, on the columns that it reaches, and the means to continue them. An instance serves one thread.</summary>
internal sealed class ShotWaves
{
    private readonly ImageVelocity _velocity;
    private readonly float[] _slowness;
    private readonly int _first, _count;
    private readonly (int Cell, float Weight)[] _source;
    private readonly (int Cell, float Weight)[][] _receivers;
    private readonly CancellationToken _cancellation;

    public ShotWaves(ImageVelocity velocity, float[] layerSlowness, Shot shot, (int First, int Count) window, MigrationOptions options, CancellationToken cancellation)
    {
        (_velocity, _slowness, (_first, _count), _cancellation) = (velocity, layerSlowness, window, cancellation);
        Grid = new([X with { Length = _count }]);
        (Extrapolator, Source, Recorded, Layer) = (new(Grid, options), new(Cells), new(Cells), new float[Cells]);
        (_source, _receivers) = (Taps(shot.Source), [.. shot.Receivers.Select(Taps)]);
    }

    public WaveGrid Grid { get; }

    public Extrapolator Extrapolator { get; }

    public Wave Source { get; }

    public Wave Recorded { get; }

    /// <summary>The slowness in each cell of the layer last prepared.</summary>
    public float[] Layer { get; }

    public int Cells => Grid.Shape.Count;

    /// <summary>The cell of the first column.</summary>
    public int Border => Grid.Cells[0];

    private Axis X => _velocity.Space[0];

    /// <summary>Puts both waves at the surface. The spectra are those of the traces, or empty for no recorded wave.</summary>
    public void Start(Lanes frequencies, ReadOnlySpan<Pair> spectra)
    {
        Extrapolator.Tune(frequencies);
        Source.All.Clear();
        Recorded.All.Clear();

        // The width of a spike's propagating spectrum grows with frequency, which its strength makes up for.
        Lanes strength = Lanes.One / Vector.SquareRoot(frequencies * (float)(X.Interval * _slowness[_first]));
        Array.ForEach(_source, tap => Source[tap.Cell] = new(strength * tap.Weight, default));
        for (int trace = 0; trace < spectra.Length; trace++)
        {
            foreach ((int cell, float weight) in _receivers[trace])
            {
                Recorded[cell] += spectra[trace] * weight;
            }
        }
    }

    /// <summary>Adds the recorded wave at the receivers to their spectra.</summary>
    public void Record(Span<Pair> spectra)
    {
        for (int trace = 0; trace < spectra.Length; trace++)
        {
            foreach ((int cell, float weight) in _receivers[trace])
            {
                spectra[trace] += Recorded[cell] * weight;
            }
        }
    }

    /// <summary>Sets the extrapolator to the layer below a level. The border takes the slowness at the edge.</summary>
    public void Prepare(int level)
    {
        _cancellation.ThrowIfCancellationRequested();
        ReadOnlySpan<float> own = _slowness.AsSpan((level * X.Length) + _first, _count);
        Layer.AsSpan().Fill(own[^1]);
        Layer.AsSpan(0, Border).Fill(own[0]);
        own.CopyTo(Layer.AsSpan(Border));
        Extrapolator.Prepare(Layer, (float)_velocity.Vertical.Interval);
    }

    private (int Cell, float Weight)[] Taps(Position place) => X.IndexOf(place.X) - _first is double index && index > -1 && index < _count
        ? [(Border + (int)Math.Floor(index), (float)(1 - index + Math.Floor(index))), (Border + (int)Math.Floor(index) + 1, (float)(index - Math.Floor(index)))] : [];
}
