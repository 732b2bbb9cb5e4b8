using System.Data.Common;
using Microgrids.Actors.Journal;

namespace Microgrids.Host.Tests.Runs;

public sealed class SqliteStoreTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public void Dispose() => folder.Delete(recursive: true);

    [Fact]
    public void Events_under_a_number_that_is_taken_are_refused_together()
    {
        var store = new SqliteStore(Path.Combine(folder.FullName, "journal.db"));
        store.Create([[1]]);
        store.BeginWriting();
        store.Append(3, [[3]]);

        var refusal = Assert.ThrowsAny<DbException>(() => store.Append(2, [[2], [4]]));

        store.EndWriting();
        Assert.Contains("another process has written to it", store.CannotWrite(refusal), StringComparison.Ordinal);
        using var connection = store.OpenToRead();
        using var count = store.Command(connection, "select count(*) from journal");
        Assert.Equal(2L, count.ExecuteScalar());
    }
}
