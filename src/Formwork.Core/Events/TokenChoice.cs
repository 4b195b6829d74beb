namespace Formwork;

/// <summary>A token of an answer, and the likeliest tokens at its place, likeliest first.</summary>
internal sealed record TokenChoice(TokenLogprob Chosen, IReadOnlyList<TokenLogprob> Top);

/// <summary>
/// A token's natural log probability among those that the format allowed, before temperature and penalties.
/// </summary>
/// <param name="Id">The token's id.</param>
/// <param name="Bytes">Its UTF-8, which may be only part of a character.</param>
/// <param name="Logprob">Always finite. It is 0 for a token that Formwork wrote to close the answer.</param>
internal sealed record TokenLogprob(int Id, byte[] Bytes, double Logprob)
{
    public string Text => System.Text.Encoding.UTF8.GetString(Bytes);
}
