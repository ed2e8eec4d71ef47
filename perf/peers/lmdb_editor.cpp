// LMDB as a peer that takes changes: keys with empty values. Its default flags make each commit durable.

#include "editing.hpp"

#include <lmdb.h>

class Lmdb {
public:
    static void build(const char *keys_file, const char *file)
    {
        Lmdb database(file, MDB_NOLOCK);
        database.begin();
        read_keys(keys_file, [&](std::string_view key) { database.put(key, MDB_APPEND); });
        database.commit();
    }

    explicit Lmdb(const char *file, unsigned flags = 0)
    {
        check(mdb_env_create(&environment_));
        check(mdb_env_set_mapsize(environment_, size_t{64} << 30));
        check(mdb_env_open(environment_, file, MDB_NOSUBDIR | MDB_NOTLS | flags, 0644));
        check(mdb_txn_begin(environment_, nullptr, MDB_RDONLY, &reader_));
        check(mdb_dbi_open(reader_, nullptr, 0, &table_));
        check(mdb_cursor_open(reader_, table_, &cursor_));
        mdb_txn_reset(reader_);
    }

    void begin() { check(mdb_txn_begin(environment_, nullptr, 0, &writer_)); }

    void apply(const Change &change)
    {
        MDB_val key = value_of(change.key);
        change.adds ? put(change.key, 0) : check(mdb_del(writer_, table_, &key, nullptr));
    }

    void commit() { check(mdb_txn_commit(writer_)); }

    int64_t count(std::string_view prefix)
    {
        int64_t count = 0;
        scan(prefix, [&](std::string_view) { count++; });
        return count;
    }

    // It has no log, and so no checkpoints.
    void start_bulk() {}

    void end_bulk() {}

    template <class Take> void list(Take take) { scan("", take); }

private:
    static void check(int status)
    {
        if (status != MDB_SUCCESS)
            require(false, mdb_strerror(status));
    }

    static MDB_val value_of(std::string_view bytes) { return {bytes.size(), const_cast<char *>(bytes.data())}; }

    void put(std::string_view bytes, unsigned flags)
    {
        MDB_val key = value_of(bytes), empty = value_of("");
        check(mdb_put(writer_, table_, &key, &empty, flags));
    }

    template <class Take> void scan(std::string_view prefix, Take take)
    {
        check(mdb_txn_renew(reader_));
        check(mdb_cursor_renew(reader_, cursor_));
        MDB_val key = value_of(prefix), value;
        for (MDB_cursor_op step = prefix.empty() ? MDB_FIRST : MDB_SET_RANGE; mdb_cursor_get(cursor_, &key, &value, step) == MDB_SUCCESS; step = MDB_NEXT) {
            std::string_view found(static_cast<const char *>(key.mv_data), key.mv_size);
            if (!found.starts_with(prefix))
                break;
            take(found);
        }
        mdb_txn_reset(reader_);
    }

    MDB_env *environment_;
    MDB_txn *reader_, *writer_;
    MDB_cursor *cursor_;
    MDB_dbi table_;
};

int main(int argc, char **argv) { return run_editor<Lmdb>(argc, argv); }
