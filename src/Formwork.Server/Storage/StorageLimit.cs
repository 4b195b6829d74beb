using Formwork.ModelStore;
using Formwork.Server.Wire;

namespace Formwork.Server.Storage;

/// <summary>Bounds what each key keeps.</summary>
internal static class StorageLimit
{
    /// <summary>
    /// Charged for each file and interaction besides its content, so that empty ones are bounded too.
    /// </summary>
    public const int Overhead = 4096;

    /// <summary>Makes a change, unless it would leave its owner past the limit.</summary>
    /// <exception cref="ApiException">There is no room.</exception>
    public static void Within(this Database database, long limit, string owner, Action change) =>
        database.InTransaction(() =>
        {
            change();
            if (database.Number("SELECT total FROM charges WHERE owner = $1", owner) > limit)
            {
                throw ApiException.Exhausted(
                    $"This would pass the storage limit of {ByteSize.Format(limit)}. Delete files or interactions, "
                        + $"send an interaction with store: false, or start the server with a higher {ServerSettings.MaxStorageMb}."
                );
            }
        });
}
