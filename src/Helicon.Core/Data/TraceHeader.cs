using System.Buffers.Binary;

namespace Helicon.Data;

/// <summary>
/// The header of one trace, kept as the bytes that the file had, so that words Helicon does not know survive.
/// Values are read and written in real units: coordinates, elevations and times have their scalars applied.
/// </summary>
public sealed class TraceHeader
{
    internal const int StandardLength = 240;

    // From coarse to fine: a positive scalar multiplies, and a negative one divides.
    private static readonly double[] Scalars = [10000, 1000, 100, 10, 1, -10, -100, -1000, -10000];

    /// <summary>Creates a header of zeros.</summary>
    public TraceHeader()
        : this(new byte[StandardLength], ByteOrder.Big, HeaderDialect.Segy)
    {
    }

    internal TraceHeader(byte[] bytes, ByteOrder order, HeaderDialect dialect) => (Bytes, Order, Dialect) = (bytes, order, dialect);

    /// <summary>The standard header, and any extra ones.</summary>
    internal byte[] Bytes { get; }

    internal ByteOrder Order { get; }

    internal HeaderDialect Dialect { get; }

    /// <summary>The time of the first sample, in seconds.</summary>
    internal double Start => this[HeaderKeys.Delrt] / 1000;

    internal bool HasExtension => Bytes.Length >= 2 * StandardLength && HeaderBytes.NamesExtension(Bytes.AsSpan(StandardLength));

    /// <summary>
    /// Gets or sets a word. Setting a scaled word changes its scalar, and the words that share it, where that
    /// is needed to hold the value. Other integer words are rounded.
    /// </summary>
    /// <exception cref="SeismicDataException">The value does not fit, or the word lies beyond the header's end.</exception>
    public double this[HeaderKey key]
    {
        get => key.Formula is { } formula ? formula(this) : key.Extended is { } wide && HasExtension && Stored(wide) is not 0 and double value
            ? value : Scale(Stored(key), ScalarOf(key));
        set
        {
            _ = key.Formula is null ? 0 : throw new ArgumentException($"{key.Name} is worked out from the coordinates, and cannot be set.", nameof(key));
            bool overridden = key.Extended is { } wide && HasExtension && Stored(wide) != 0;
            if (overridden)
            {
                Store(key.Extended!, value);
            }

            if (!(IsScaled(key) ? TrySetScaled(key, value) : TryStore(key, value)) && !overridden)
            {
                throw DoesNotFit(key, value);
            }
        }
    }

    /// <summary>Returns an independent copy.</summary>
    public TraceHeader Copy() => new([.. Bytes], Order, Dialect);

    internal static bool IsLegalScalar(double scalar) => Math.Abs(scalar) is 0 or 1 or 10 or 100 or 1000 or 10000;

    /// <summary>The number in the word itself, without scalar or override.</summary>
    internal double Stored(HeaderKey key) => (key.Format, Order) switch
    {
        // Scans of large files spend their time here, on these two kinds of word.
        (NumberFormat.Int32, ByteOrder.Big) when key.FirstByte + 3 <= Bytes.Length => BinaryPrimitives.ReadInt32BigEndian(Bytes.AsSpan(key.FirstByte - 1)),
        (NumberFormat.Int16, ByteOrder.Big) when key.FirstByte + 1 <= Bytes.Length => BinaryPrimitives.ReadInt16BigEndian(Bytes.AsSpan(key.FirstByte - 1)),
        _ => NumberCodec.Read(Word(key), key.Format, Order),
    };

    internal void Store(HeaderKey key, double value)
    {
        if (!TryStore(key, value))
        {
            throw DoesNotFit(key, value);
        }
    }

    /// <summary>The smallest change that a word can record with its present scalar.</summary>
    internal double Resolution(HeaderKey key) => Scale(1, ScalarOf(key));

    /// <summary>
    /// SU keeps floats of its own in bytes 181 to 204, where other programs leave SEG-Y's integers. Read as an
    /// integer, any float of ordinary size is beyond 889 million.
    /// </summary>
    internal bool HoldsSuFloat(HeaderKey key) =>
        Dialect == HeaderDialect.Su && key is { FirstByte: > 180 and < 205, Format: NumberFormat.Int32 } && Math.Abs(Stored(key)) >= 0x35000000;

    /// <summary>Makes a scalar as fine as <paramref name="unit"/>, or as nearly so as its words allow. Their values stay the same.</summary>
    internal void Refine(HeaderKey scalarKey, double unit)
    {
        (HeaderKey Key, double Value)[] group = ScaledBy(scalarKey);
        double finest = Scalars.LastOrDefault(scalar => Scale(1, scalar) > 0.99 * unit && group.All(word => IsExact(word, scalar)));
        if (finest != 0 && Scale(1, finest) < Resolution(group[0].Key))
        {
            Rescale(scalarKey, finest, group);
        }
    }

    private static double Scale(double stored, double scalar) => scalar < 0 ? stored / -scalar : stored * scalar;

    private static SeismicDataException DoesNotFit(HeaderKey key, double value) =>
        new($"{value} does not fit the header word {key.Name} ({key.Format.Name()} at byte {key.FirstByte}).");

    // In SU, bytes 201 and 215 mean other things.
    private bool IsScaled(HeaderKey key) => key.Scalar is { } scalar && (Dialect == HeaderDialect.Segy || scalar.FirstByte < 181);

    private double ScalarOf(HeaderKey key)
    {
        double scalar = IsScaled(key) ? Stored(key.Scalar!) : 1;

        // Before revision 1 the late bytes were free, so an illegal scalar there is someone's own data.
        return scalar == 0 || (!IsLegalScalar(scalar) && key.Scalar!.FirstByte > 180) ? 1 : scalar;
    }

    private static bool Fits((HeaderKey Key, double Value) word, double scalar) =>
        Math.Abs(Math.Round(Scale(word.Value, -scalar))) <= (word.Key.Format == NumberFormat.Int16 ? short.MaxValue : int.MaxValue);

    private static bool IsExact((HeaderKey Key, double Value) word, double scalar) =>
        Fits(word, scalar) && Math.Abs(Math.IEEERemainder(Scale(word.Value, -scalar), 1)) < 1e-6;

    private bool TryStore(HeaderKey key, double value)
    {
        Span<byte> word = stackalloc byte[key.Format.Size()];
        return NumberCodec.Write(value, key.Format, Order, word) && word.TryCopyTo(Word(key));
    }

    private bool TrySetScaled(HeaderKey key, double value)
    {
        if (IsExact((key, value), ScalarOf(key)))
        {
            Store(key, Scale(value, -ScalarOf(key)));
            return true;
        }

        (HeaderKey, double)[] group = [.. ScaledBy(key.Scalar!).Where(word => word.Key != key), (key, value)];
        double[] usable = Array.FindAll(Scalars, scalar => group.All(word => Fits(word, scalar)));
        if (usable.Length > 0)
        {
            Rescale(key.Scalar!, usable.FirstOrDefault(scalar => scalar <= 1 && group.All(word => IsExact(word, scalar)), usable[^1]), group);
        }

        return usable.Length > 0;
    }

    private (HeaderKey Key, double Value)[] ScaledBy(HeaderKey scalar) =>
        [.. HeaderKeys.All.Where(key => key.Scalar == scalar && !HoldsSuFloat(key)).Select(key => (key, Scale(Stored(key), ScalarOf(key))))];

    private void Rescale(HeaderKey scalarKey, double scalar, (HeaderKey Key, double Value)[] group)
    {
        Store(scalarKey, scalar);
        foreach ((HeaderKey key, double value) in group)
        {
            Store(key, Scale(value, -scalar));
        }
    }

    private Span<byte> Word(HeaderKey key) => key.FirstByte - 1 + key.Format.Size() <= Bytes.Length
        ? Bytes.AsSpan(key.FirstByte - 1)
        : throw new SeismicDataException($"The key {key.Name} ends beyond the {Bytes.Length} bytes of the trace header.");
}
