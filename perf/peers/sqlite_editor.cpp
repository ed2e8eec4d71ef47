// SQLite as a peer that takes changes. PEER is Keys for a set of keys, or Texts for an FTS5 table.

#include "database.hpp"
#include "editing.hpp"

class Durable {
public:
    void begin() { run(begin_); }

    void commit() { run(commit_); }

protected:
    // Debian's build would otherwise overwrite what is deleted.
    explicit Durable(const char *file) : database_(file, SQLITE_OPEN_READWRITE)
    {
        database_.execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA secure_delete = OFF;"
                          "PRAGMA cache_size = -2000000; PRAGMA mmap_size = 2147418112");
        begin_ = database_.prepare("BEGIN IMMEDIATE");
        commit_ = database_.prepare("COMMIT");
    }

    void run(sqlite3_stmt *statement)
    {
        database_.expect(SQLITE_DONE, sqlite3_step(statement));
        sqlite3_reset(statement);
    }

    int64_t number_from(sqlite3_stmt *statement)
    {
        database_.expect(SQLITE_ROW, sqlite3_step(statement));
        int64_t number = sqlite3_column_int64(statement, 0);
        sqlite3_reset(statement);
        return number;
    }

    template <class Bind> static void fill(const char *lines_file, const char *file, const char *create, const char *insert, const char *finish, Bind bind)
    {
        Database database(file, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
        database.execute("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; BEGIN");
        database.execute(create);
        sqlite3_stmt *statement = database.prepare(insert);
        read_keys(lines_file, [&](std::string_view line) {
            database.expect(SQLITE_DONE, sqlite3_step(bind(statement, 1, line)));
            sqlite3_reset(statement);
        });
        database.execute(finish);
    }

    Database database_;

private:
    sqlite3_stmt *begin_, *commit_;
};

class Keys : public Durable {
public:
    // It is not vacuumed: the eighth of each page that stays empty takes new keys without a split.
    static void build(const char *keys_file, const char *file)
    {
        fill(keys_file, file, "CREATE TABLE keys (key BLOB PRIMARY KEY) WITHOUT ROWID", insert, "COMMIT", bind);
    }

    explicit Keys(const char *file) : Durable(file) {}

    void apply(const Change &change) { run(bind(change.adds ? insert_ : delete_, 1, change.key)); }

    // No key of a corpus holds the byte 0xFF.
    int64_t count(std::string_view prefix) { return number_from(bind(bind(count_, 1, prefix), 2, above_.assign(prefix) += '\xFF')); }

    // By default, each large commit would be followed by a checkpoint. Small commits keep the default, since a log that is reused flushes sooner.
    void start_bulk() { database_.execute("PRAGMA wal_autocheckpoint = 100000"); }

    void end_bulk() { database_.execute("PRAGMA wal_checkpoint(TRUNCATE)"); }

    template <class Take> void list(Take take)
    {
        sqlite3_stmt *all = database_.prepare("SELECT key FROM keys ORDER BY key");
        while (sqlite3_step(all) == SQLITE_ROW) {
            auto bytes = static_cast<const char *>(sqlite3_column_blob(all, 0));
            take(std::string_view(bytes, sqlite3_column_bytes(all, 0)));
        }
        database_.expect(SQLITE_OK, sqlite3_finalize(all));
    }

private:
    static constexpr const char *insert = "INSERT OR IGNORE INTO keys VALUES (?1)";

    static sqlite3_stmt *bind(sqlite3_stmt *statement, int place, std::string_view key)
    {
        sqlite3_bind_blob(statement, place, key.data(), key.size(), SQLITE_STATIC);
        return statement;
    }

    sqlite3_stmt *insert_ = database_.prepare(insert);
    sqlite3_stmt *delete_ = database_.prepare("DELETE FROM keys WHERE key = ?1");
    sqlite3_stmt *count_ = database_.prepare("SELECT count(*) FROM keys WHERE key >= ?1 AND key < ?2");
    std::string above_;
};

// It indexes neither prefixes nor positions, which makes an insert as cheap as it can be.
class Texts : public Durable {
public:
    static void build(const char *texts_file, const char *file)
    {
        fill(texts_file, file, "CREATE VIRTUAL TABLE entries USING fts5(text, detail = none, columnsize = 0, tokenize = 'unicode61 remove_diacritics 2')",
             insert, "INSERT INTO entries(entries) VALUES ('optimize'); COMMIT; VACUUM", bind);
    }

    explicit Texts(const char *file) : Durable(file) {}

    void apply(const Change &change)
    {
        require(change.adds, "this peer only inserts");
        run(bind(insert_, 1, change.key));
    }

    // It only shows that the last insert is there.
    int64_t count(std::string_view text) { return number_from(bind(is_last_, 1, text)); }

private:
    static constexpr const char *insert = "INSERT INTO entries VALUES (?1)";

    static sqlite3_stmt *bind(sqlite3_stmt *statement, int place, std::string_view text)
    {
        sqlite3_bind_text(statement, place, text.data(), text.size(), SQLITE_STATIC);
        return statement;
    }

    sqlite3_stmt *insert_ = database_.prepare(insert);
    sqlite3_stmt *is_last_ = database_.prepare("SELECT text = ?1 FROM entries ORDER BY rowid DESC LIMIT 1");
};

int main(int argc, char **argv) { return run_editor<PEER>(argc, argv); }
