using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Helicon.Formats.Storage;

namespace Helicon.Flows.Jobs;

/// <summary>
/// The record of an unfinished job, as one JSON value to a line: its version and identity, and then each finished piece and each file that it
/// keeps elsewhere. Lines are only added, so a crash can spoil no more than the last. Holding it open locks out other runs.
/// </summary>
internal sealed class Journal : IDisposable
{
    public const int Version = 1;

    private readonly FileStream _file;
    private readonly Dictionary<(string Name, int Piece), byte[]> _notes = [];

    public Journal(string path, string output)
    {
        try
        {
            _file = new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        }
        catch (IOException problem) when (File.Exists(path))
        {
            throw new IOException($"{output}: another run is writing this file. If they were started together, as by srun, they did not find each other through MPI.", problem);
        }

        (byte[] text, int sound) = (new byte[_file.Length], 0);
        _file.ReadExactly(text);
        for (int length; (length = text.AsSpan(sound).IndexOf((byte)'\n')) > 0 && TryRead(text.AsSpan(sound, length));)
        {
            sound += length + 1;
        }

        _file.SetLength(_file.Position = sound);
    }

    /// <summary>Null if the journal is new.</summary>
    public Dictionary<string, string>? Identity { get; private set; }

    /// <summary>The files and folders that the job keeps outside its own folder.</summary>
    public HashSet<string> Owned { get; } = [];

    /// <summary>Whether it holds finished work, from this run or an earlier one.</summary>
    public bool HasWork { get; private set; }

    public void Restart(Dictionary<string, string> identity)
    {
        _file.SetLength(_file.Position = 0);
        _notes.Clear();
        Owned.Clear();
        (Identity, HasWork) = (identity, false);
        Add(new() { ["version"] = Version, ["identity"] = new JsonObject(identity.Select(entry => KeyValuePair.Create(entry.Key, (JsonNode?)entry.Value))) });
    }

    public byte[]? Recall(string name, int piece) => _notes.GetValueOrDefault((name, piece));

    public void Record(string name, int piece, byte[] note)
    {
        Add(new() { ["work"] = name, ["piece"] = piece, ["note"] = Convert.ToBase64String(note) });
        HasWork = true;
    }

    public void Own(string path)
    {
        if (Owned.Add(path))
        {
            Add(new() { ["owns"] = path });
        }
    }

    public void Dispose() => _file.Dispose();

    private void Add(JsonObject line)
    {
        try
        {
            _file.Write(Encoding.UTF8.GetBytes(line.ToJsonString() + "\n"));
        }
        catch (Exception problem) when (problem is IOException or ArgumentOutOfRangeException)
        {
            throw OutputFile.Failure(_file.Name, problem, isKept: false);
        }
    }

    private bool TryRead(ReadOnlySpan<byte> text)
    {
        try
        {
            JsonElement line = JsonElement.Parse(text);
            if (Identity is null)
            {
                Identity = line.GetProperty("version").GetInt32() is not Version and int other ? new() { ["the journal's version"] = $"{other}" }
                    : line.GetProperty("identity").EnumerateObject().ToDictionary(entry => entry.Name, entry => entry.Value.ToString());
            }
            else if (line.TryGetProperty("owns", out JsonElement path))
            {
                Owned.Add(path.ToString());
            }
            else
            {
                _notes[(line.GetProperty("work").ToString(), line.GetProperty("piece").GetInt32())] = line.GetProperty("note").GetBytesFromBase64();
                HasWork = true;
            }

            return true;
        }
        catch (Exception problem) when (problem is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            return false;
        }
    }
}
