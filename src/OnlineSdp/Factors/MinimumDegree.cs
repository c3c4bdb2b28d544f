namespace OnlineSdp.Factors;

/// <summary>
/// A fill-reducing order, by Amestoy, Davis and Duff's approximate minimum degree. An eliminated vertex becomes an element, which stands for
/// the clique of its neighbours. Vertices that have the same neighbours are merged, and leave together.
/// </summary>
internal sealed class MinimumDegree
{
    private const int None = -1;

    private readonly Node[] nodes;
    private readonly int[] firstOfDegree;
    private readonly int[] firstOfHash;

    /// <summary>Every node's list: a vertex has its elements and then its neighbours, and an element has its vertices.</summary>
    private Growable<int> lists;

    private int ordered;
    private int remaining;
    private int stamp;

    /// <param name="starts">Where each vertex's neighbours start, and where the last one's end.</param>
    /// <param name="neighbours">Each edge from both its ends, with no loops.</param>
    public MinimumDegree(ReadOnlySpan<int> starts, ReadOnlySpan<int> neighbours)
    {
        int m = remaining = starts.Length - 1;
        (nodes, firstOfDegree, firstOfHash, Order, Counts) = (new Node[m], new int[m + 1], new int[m], new int[m], new int[m]);
        Array.Fill(firstOfDegree, None);
        Array.Fill(firstOfHash, None);
        lists = new(neighbours.Length + (neighbours.Length / 2) + m);
        lists.AddRange(neighbours);

        // A hub would be visited at nearly every elimination, and belongs at the end anyway.
        int hubDegree = 16 + (int)(10 * Math.Sqrt(m));
        for (int i = m - 1; i >= 0; i--)
        {
            int degree = starts[i + 1] - starts[i];
            nodes[i] = new Node
            {
                Start = starts[i],
                Length = degree,
                Degree = degree,
                Weight = degree > hubDegree ? 0 : 1,
                NextMember =
                None,
                LastMember = i
            };
            if (degree > hubDegree)
            {
                (Order[--remaining], Counts[remaining]) = (i, m - 1 - remaining);
            }
            else
            {
                Enqueue(i);
            }
        }

        EliminateAll(hubs: m - remaining);
    }

    /// <summary>The vertices, in the order of elimination.</summary>
    public int[] Order { get; }

    /// <summary>At each place in the order, the entries of that column of the factor below its diagonal, or a little more.</summary>
    public int[] Counts { get; }

    private void EliminateAll(int hubs)
    {
        for (int degree = 0; remaining > 0;)
        {
            while (firstOfDegree[degree] == None)
            {
                degree++;
            }

            int pivot = firstOfDegree[degree], first = ordered;
            bool isDense = degree > 32 && degree > 0.6 * remaining;
            Dequeue(pivot);
            Emit(pivot);
            degree = isDense ? degree : Math.Min(degree, Eliminate(pivot));
            for (int place = first; place < ordered; place++)
            {
                Counts[place] = hubs + (isDense ? remaining : nodes[pivot].Degree) + (ordered - 1 - place);
            }

            // What is left will fill in whatever its order.
            for (; isDense && remaining > 0; degree++)
            {
                for (int i = firstOfDegree[degree]; i != None; i = nodes[i].Next)
                {
                    int from = ordered;
                    Emit(i);
                    Counts.AsSpan(from, ordered - from).Fill(hubs + remaining);
                }
            }
        }
    }

    /// <summary>Turns a vertex into an element, and returns the least new degree of its neighbours.</summary>
    private int Eliminate(int pivot)
    {
        int inClique = ++stamp;
        Span<int> clique = GatherClique(pivot, inClique);
        foreach (int i in clique)
        {
            Dequeue(i);
            foreach (int e in Elements(i))
            {
                ref Node element = ref nodes[e];
                (element.Outside, element.Mark) = ((element.Mark == inClique ? element.Outside : element.Degree) - nodes[i].Weight, inClique);
            }
        }

        foreach (int i in clique)
        {
            Prune(i, pivot, inClique);
        }

        (int size, int kept, int least) = (0, 0, int.MaxValue);
        foreach (int i in clique)
        {
            MergeTwinsOf(i);
        }

        foreach (int i in clique)
        {
            (clique[kept], size, kept) = (i, size + nodes[i].Weight, kept + (nodes[i].Weight > 0 ? 1 : 0));
        }

        foreach (int i in clique[..kept])
        {
            nodes[i].Degree = Math.Min(nodes[i].Degree + size, remaining) - nodes[i].Weight;
            least = Math.Min(least, nodes[i].Degree);
            Enqueue(i);
        }

        (nodes[pivot].Length, nodes[pivot].Degree) = (kept, size);
        return least;
    }

    /// <summary>Lists the pivot's neighbours, direct and through its elements, which it absorbs.</summary>
    private Span<int> GatherClique(int pivot, int inClique)
    {
        ref Node own = ref nodes[pivot];
        int start = lists.Count;
        for (int p = 0; p < own.Length; p++)
        {
            bool isElement = p < own.Elements;
            int from = isElement ? nodes[lists[own.Start + p]].Start : own.Start + p, count = isElement ? nodes[lists[own.Start + p]].Length : 1;
            for (int q = from; q < from + count; q++)
            {
                ref Node neighbour = ref nodes[lists[q]];
                if (neighbour.Weight > 0 && neighbour.Mark != inClique)
                {
                    neighbour.Mark = inClique;
                    lists.Add(lists[q]);
                }
            }

            if (isElement)
            {
                nodes[lists[own.Start + p]].Length = 0;
            }
        }

        (own.Start, own.Length, own.Elements) = (start, lists.Count - start, 0);
        return lists.Span[start..];
    }

    /// <summary>Drops from a vertex's list what the new element stands for, and bounds its degree outside that element.</summary>
    private void Prune(int i, int pivot, int inClique)
    {
        ref Node own = ref nodes[i];
        Span<int> list = lists.Span.Slice(own.Start, own.Length);
        (int kept, long degree, uint hash) = (0, 0, 0);
        foreach (int e in list[..own.Elements])
        {
            ref Node element = ref nodes[e];
            if (element.Length > 0 && element.Outside > 0)
            {
                (list[kept++], degree, hash) = (e, degree + element.Outside, hash + (uint)e);
            }
            else
            {
                element.Length = 0;
            }
        }

        int elements = kept;
        foreach (int j in list[own.Elements..])
        {
            if (nodes[j].Weight > 0 && nodes[j].Mark != inClique)
            {
                (list[kept++], degree, hash) = (j, degree + nodes[j].Weight, hash + (uint)j);
            }
        }

        if (degree == 0)
        {
            Emit(i);
            return;
        }

        // The pivot, or an element that it absorbed, has just left the list, so there is room.
        list[kept] = list[elements];
        list[elements] = pivot;
        (own.Length, own.Elements, own.Degree) = (kept + 1, elements + 1, (int)Math.Min(own.Degree, degree));
        own.Previous = (int)(hash % (uint)nodes.Length);
        (own.Next, firstOfHash[own.Previous]) = (firstOfHash[own.Previous], i);
    }

    /// <summary>Merges the vertices with equal lists among those that share this one's hash.</summary>
    private void MergeTwinsOf(int vertex)
    {
        if (nodes[vertex].Weight == 0)
        {
            return;
        }

        int first = firstOfHash[nodes[vertex].Previous];
        firstOfHash[nodes[vertex].Previous] = None;
        for (int i = first; i != None && nodes[i].Next != None; i = nodes[i].Next)
        {
            ref Node own = ref nodes[i];
            stamp++;
            foreach (int j in lists.Span.Slice(own.Start, own.Weight > 0 ? own.Length : 0))
            {
                nodes[j].Mark = stamp;
            }

            for (int j = own.Next; j != None && own.Weight > 0; j = nodes[j].Next)
            {
                ref Node other = ref nodes[j];
                if (other.Weight > 0 && other.Length == own.Length && IsAllMarked(other))
                {
                    nodes[own.LastMember].NextMember = j;
                    (own.Weight, other.Weight, own.LastMember) = (own.Weight + other.Weight, 0, other.LastMember);
                }
            }
        }
    }

    private bool IsAllMarked(in Node node)
    {
        foreach (int j in lists.Span.Slice(node.Start, node.Length))
        {
            if (nodes[j].Mark != stamp)
            {
                return false;
            }
        }

        return true;
    }

    private Span<int> Elements(int i) => lists.Span.Slice(nodes[i].Start, nodes[i].Elements);

    private void Emit(int vertex)
    {
        (remaining, nodes[vertex].Weight) = (remaining - nodes[vertex].Weight, 0);
        for (int i = vertex; i != None; i = nodes[i].NextMember)
        {
            Order[ordered++] = i;
        }
    }

    private void Enqueue(int i)
    {
        ref Node own = ref nodes[i];
        (own.Next, own.Previous, firstOfDegree[own.Degree]) = (firstOfDegree[own.Degree], None, i);
        if (own.Next != None)
        {
            nodes[own.Next].Previous = i;
        }
    }

    private void Dequeue(int i)
    {
        ref Node own = ref nodes[i];
        (own.Previous == None ? ref firstOfDegree[own.Degree] : ref nodes[own.Previous].Next) = own.Next;
        if (own.Next != None)
        {
            nodes[own.Next].Previous = own.Previous;
        }
    }

    private struct Node
    {
        public int Start;

        /// <summary>0 for an element that another has absorbed.</summary>
        public int Length;

        public int Elements;

        /// <summary>The vertices that it stands for; 0 once it is merged or eliminated.</summary>
        public int Weight;

        /// <summary>A bound on a vertex's degree, or an element's size.</summary>
        public int Degree;

        /// <summary>The weight of an element's vertices outside the newest clique.</summary>
        public int Outside;

        public int Mark;

        /// <summary>The links of the list of its degree. While it is in the newest clique, the list of its hash, and that hash.</summary>
        public int Next, Previous;

        public int NextMember, LastMember;
    }
}
