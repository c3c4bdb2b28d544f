using System.Runtime.InteropServices;
using OnlineSdp.Formats.Text;

namespace OnlineSdp.Formats.Lists;

/// <summary>Tells a METIS graph by what no other list does: each line names exactly those earlier lines that named it.</summary>
internal sealed class MetisProbe
{
    private const int EnoughAnswers = 1000;

    public MetisProbe(WordReader words)
    {
        if (words.NextLine() && Numbers.TryParseWhole(words.Word(), out long vertices) && Numbers.TryParseWhole(words.Word(), out long edges)
            && vertices > 0 && MetisReader.ReadFormat(words) is (long leading, bool weighted))
        {
            (HasHeader, Vertices) = (true, vertices);
            Fits = edges > 0 && Follows(words, edges, leading, weighted);
        }
    }

    public bool HasHeader { get; }

    public long Vertices { get; }

    public bool Fits { get; }

    private bool Follows(WordReader words, long edges, long leading, bool weighted)
    {
        // For each later vertex, the number and the sum of those that have named it.
        Dictionary<long, (long Count, long Sum)> named = [];
        long answers = 0;
        for (long vertex = 1; vertex <= Vertices && MetisReader.NextVertex(words); vertex++)
        {
            named.Remove(vertex, out (long Count, long Sum) owed);
            for (long place = -leading; !words.AtLineEnd; place++)
            {
                ReadOnlySpan<byte> word = words.Word();
                if (place < 0 || (weighted && place % 2 == 1))
                {
                    continue;
                }

                if (!Numbers.TryParseWhole(word, out long other) || other < 1 || other > Vertices || other == vertex || weighted && words.AtLineEnd)
                {
                    return false;
                }

                if (other < vertex)
                {
                    (owed, answers) = ((owed.Count - 1, owed.Sum - other), answers + 1);
                }
                else
                {
                    ref (long Count, long Sum) later = ref CollectionsMarshal.GetValueRefOrAddDefault(named, other, out _);
                    later = (later.Count + 1, later.Sum + vertex);
                }
            }

            if (owed != (0, 0) || answers >= EnoughAnswers || !words.Lines.MayLookFurther)
            {
                return owed == (0, 0);
            }
        }

        return answers == edges && named.Count == 0 && !words.NextLine();
    }
}
