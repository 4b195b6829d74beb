namespace Formwork;

/// <summary>A candidate has written code, which now runs. Thoughts and plain text may come before and after.</summary>
internal sealed record CodeWritten(int Candidate, CodePart Code) : GenerationEvent;

/// <summary>The code that a candidate last wrote has run.</summary>
internal sealed record CodeRan(int Candidate, CodeResultPart Result) : GenerationEvent;
