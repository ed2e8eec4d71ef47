// SQLite as an external contender: a covering index from key to rank, so that a count is at most two seeks.
// PAGE_BYTES is the size of its pages.

#include "database.hpp"

#include <filesystem>
#include <optional>

class Sqlite {
public:
    static void build(const char *keys_file, const char *database_file)
    {
        Database database(database_file, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
        database.execute(("PRAGMA page_size = " + std::to_string(PAGE_BYTES)).c_str());
        database.execute("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; BEGIN;"
                         "CREATE TABLE ranks (key BLOB PRIMARY KEY, rank INTEGER) WITHOUT ROWID");
        sqlite3_stmt *insert = database.prepare("INSERT INTO ranks VALUES (?1, ?2)");
        int64_t rank = 0;
        read_keys(keys_file, [&](std::string_view key) {
            bind(insert, key);
            sqlite3_bind_int64(insert, 2, rank++);
            database.expect(SQLITE_DONE, sqlite3_step(insert));
        });

        // Inserting leaves an eighth of each page empty.
        database.execute("COMMIT; VACUUM");
    }

    // One transaction spans all queries. Counting the keys takes the mapping's page faults now, so a cold start asks the last.
    Sqlite(const std::string &database_file, bool is_cold) : database_("file:" + database_file + "?immutable=1", SQLITE_OPEN_READONLY)
    {
        // A fault in a mapping reads far more than a page, so a cold start reads instead, into a cache as large as ours.
        database_.execute(is_cold ? "PRAGMA mmap_size = 0; PRAGMA cache_size = -65536; BEGIN" : "PRAGMA mmap_size = 2147418112; BEGIN");
        if (is_cold)
            stop_read_ahead(database_file);
        sqlite3_stmt *count = database_.prepare(is_cold ? "SELECT rank + 1 FROM ranks ORDER BY key DESC" : "SELECT count(*) FROM ranks");
        database_.expect(SQLITE_ROW, sqlite3_step(count));
        key_count_ = sqlite3_column_int64(count, 0);
        sqlite3_finalize(count);
        seek_ = database_.prepare("SELECT key, rank FROM ranks WHERE key >= ?1 ORDER BY key");
    }

    int64_t answer(std::string_view prefix)
    {
        bind(seek_, prefix);
        std::optional<int64_t> start = step();
        if (!start || !key().starts_with(prefix))
            return 0;

        // Many prefixes have one match, and a step is cheaper than a seek.
        if (!step() || !key().starts_with(prefix))
            return 1;

        // No key of a corpus holds the byte 0xFF.
        bind(seek_, above_.assign(prefix) += '\xFF');
        return step().value_or(key_count_) - *start;
    }

private:
    // SQLite does not give out its descriptor.
    static void stop_read_ahead(const std::string &database_file)
    {
        for (const auto &link : std::filesystem::directory_iterator("/proc/self/fd")) {
            std::error_code ignored;
            if (std::filesystem::equivalent(link, database_file, ignored))
                return require(posix_fadvise(std::stoi(link.path().filename()), 0, 0, POSIX_FADV_RANDOM) == 0, "read-ahead cannot be stopped");
        }
        require(false, "the database is not open");
    }

    static void bind(sqlite3_stmt *statement, std::string_view key)
    {
        sqlite3_reset(statement);
        sqlite3_bind_blob(statement, 1, key.data(), key.size(), SQLITE_STATIC);
    }

    std::optional<int64_t> step()
    {
        int status = sqlite3_step(seek_);
        if (status == SQLITE_DONE)
            return std::nullopt;
        database_.expect(SQLITE_ROW, status);
        return sqlite3_column_int64(seek_, 1);
    }

    std::string_view key()
    {
        auto bytes = static_cast<const char *>(sqlite3_column_blob(seek_, 0));
        return std::string_view(bytes, sqlite3_column_bytes(seek_, 0));
    }

    Database database_;
    sqlite3_stmt *seek_;
    int64_t key_count_;
    std::string above_;
};

int main(int argc, char **argv) { return run<Sqlite>(argc, argv); }
