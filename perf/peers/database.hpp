// A connection to SQLite that ends the program at any error.

#pragma once

#include "contender.hpp"

#include <sqlite3.h>

class Database {
public:
    Database(const std::string &uri, int access)
    {
        sqlite3_config(SQLITE_CONFIG_SINGLETHREAD);
        sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
        expect(SQLITE_OK, sqlite3_open_v2(uri.c_str(), &connection_, access | SQLITE_OPEN_URI, nullptr));
    }

    void expect(int wanted, int status)
    {
        if (status != wanted)
            require(false, sqlite3_errmsg(connection_));
    }

    void execute(const char *sql) { expect(SQLITE_OK, sqlite3_exec(connection_, sql, nullptr, nullptr, nullptr)); }

    sqlite3_stmt *prepare(const char *sql)
    {
        sqlite3_stmt *statement;
        expect(SQLITE_OK, sqlite3_prepare_v3(connection_, sql, -1, SQLITE_PREPARE_PERSISTENT, &statement, nullptr));
        return statement;
    }

private:
    sqlite3 *connection_;
};
