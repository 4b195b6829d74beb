namespace Formwork.ModelStore;

/// <summary>Hears how a download goes. Calls come one at a time, from any thread.</summary>
internal interface IDownloadObserver
{
    /// <summary>A step that the user should know of, as a sentence.</summary>
    void Note(string message);

    /// <summary>How much of the current file is on disk.</summary>
    void Progress(long bytes, long totalBytes);
}
