namespace Microgrids.Actors.Journal;

/// <summary>A journal cannot be used. The message names it and says why.</summary>
public sealed class JournalException(string message) : Exception(message);
