// SQLite's FTS5 as a suggester for words in any order. Its argument is the database. Given also a file of entries, the heaviest
// first, it builds the database and ends. The files, requests and replies are those of java/LuceneInfix.java.

#include "contender.hpp"

#include <sqlite3.h>

#include <iostream>

// A group is one more word, which starts with a character for private use so that no typed word matches it.
static const std::string group_mark = "\uE000";

static sqlite3 *connection;

static void expect(int wanted, int status)
{
    if (status != wanted)
        require(false, sqlite3_errmsg(connection));
}

static void execute(const char *sql) { expect(SQLITE_OK, sqlite3_exec(connection, sql, nullptr, nullptr, nullptr)); }

static sqlite3_stmt *prepare(const char *sql)
{
    sqlite3_stmt *statement;
    expect(SQLITE_OK, sqlite3_prepare_v3(connection, sql, -1, SQLITE_PREPARE_PERSISTENT, &statement, nullptr));
    return statement;
}

static std::vector<std::string> split(std::string_view text, char separator)
{
    std::vector<std::string> parts;
    for (size_t end; (end = text.find(separator)) != text.npos; text.remove_prefix(end + 1))
        parts.emplace_back(text.substr(0, end));
    parts.emplace_back(text);
    return parts;
}

// Rows are numbered by weight, so a query stops at its tenth match. Prefixes are indexed, and positions are not.
static void build(const char *entries_file)
{
    execute("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -500000; BEGIN;"
            "CREATE VIRTUAL TABLE entries USING fts5(text, weight UNINDEXED, grp, detail = none, columnsize = 0,"
            "    prefix = '1 2 3 4 5 6 7 8 9 10 11', tokenize = 'unicode61 remove_diacritics 2');"
            "INSERT INTO entries(entries, rank) VALUES ('hashsize', 256000000)");
    sqlite3_stmt *insert = prepare("INSERT INTO entries VALUES (?1, ?2, ?3)");
    read_keys(entries_file, [&](std::string_view line) {
        std::vector<std::string> fields = split(line, '\t');
        sqlite3_bind_text(insert, 1, fields[0].c_str(), -1, SQLITE_TRANSIENT);
        sqlite3_bind_int64(insert, 2, std::stoll(fields[1]));
        sqlite3_bind_text(insert, 3, (group_mark + fields[2]).c_str(), -1, SQLITE_TRANSIENT);
        expect(SQLITE_DONE, sqlite3_step(insert));
        sqlite3_reset(insert);
    });
    execute("INSERT INTO entries(entries) VALUES ('optimize'); COMMIT; VACUUM");
}

// As in Lucene, only the last word is a prefix.
static std::string expression_of(std::string_view line)
{
    std::vector<std::string> fields = split(line, '\t');
    std::string expression = fields.size() > 1 ? '"' + group_mark + fields[1] + '"' : "";
    for (const std::string &word : split(fields[0], ' '))
        expression += " \"" + word + '"';
    return expression + '*';
}

static void answer(sqlite3_stmt *select, const std::string &queries_file)
{
    std::vector<std::string> expressions;
    read_keys(queries_file.c_str(), [&](std::string_view line) { expressions.push_back(expression_of(line)); });
    std::vector<int> counts;
    auto start = std::chrono::steady_clock::now();
    for (const std::string &expression : expressions) {
        sqlite3_bind_text(select, 1, expression.data(), expression.size(), SQLITE_STATIC);
        int count = 0, status;
        while ((status = sqlite3_step(select)) == SQLITE_ROW)
            count += sqlite3_column_text(select, 0) != nullptr;
        expect(SQLITE_DONE, status);
        sqlite3_reset(select);
        counts.push_back(count);
    }
    std::chrono::nanoseconds elapsed = std::chrono::steady_clock::now() - start;
    std::cout << elapsed.count() / counts.size() << '\n';
    for (int count : counts)
        std::cout << count << '\n';
    std::cout.flush();
}

int main(int argc, char **argv)
{
    require(argc == 2 || argc == 3, "usage: fts5 DATABASE [ENTRIES]");
    sqlite3_config(SQLITE_CONFIG_SINGLETHREAD);
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
    expect(SQLITE_OK, sqlite3_open(argv[1], &connection));
    if (argc == 3) {
        build(argv[2]);
        return 0;
    }

    // One transaction spans all queries.
    execute("PRAGMA mmap_size = 2147418112; BEGIN");
    sqlite3_stmt *select = prepare("SELECT text, weight FROM entries WHERE entries MATCH ?1 ORDER BY rowid LIMIT 10");
    for (std::string file; std::getline(std::cin, file);)
        answer(select, file);
}
