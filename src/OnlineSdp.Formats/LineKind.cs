namespace OnlineSdp.Formats;

/// <summary>What <see cref="InstanceReader.Read"/> has come to. Only the stream format has anything but steps.</summary>
public enum LineKind
{
    /// <summary>A step to take.</summary>
    Step,

    /// <summary>A new candidate, with the next index.</summary>
    Variable,

    /// <summary>A step that is only to be priced.</summary>
    Quote,
}
