using Helicon.Data;

namespace Helicon.Formats.Storage;

/// <summary>How a file stores its samples.</summary>
internal sealed record StoredAs(FileFormat Format, NumberFormat Samples, ByteOrder Order);
