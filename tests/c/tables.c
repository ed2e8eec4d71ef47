/* Tables, against a scan. The model's queries, taken in pairs, are the rows. */

#include "model.h"

enum { ROW_COUNT = QUERY_COUNT / 2 };

static const char *const names[] = {"left", "right"};

static int meets(size_t row, hpprefix_condition condition)
{
    hpprefix_bytes cell = queries[2 * row + condition.column].text;
    return cell.length >= condition.prefix.length && memcmp(cell.data, condition.prefix.data, condition.prefix.length) == 0;
}

static uint64_t scan(const hpprefix_condition both[2])
{
    uint64_t count = 0;
    for (size_t row = 0; row < ROW_COUNT; row++)
        count += meets(row, both[0]) && meets(row, both[1]);
    return count;
}

static hpprefix_condition condition_on(size_t row, size_t column, size_t longest)
{
    hpprefix_bytes cell = queries[2 * row + column].text;
    return (hpprefix_condition){column, {cell.data, cell.length < longest ? cell.length : longest}};
}

/* The first row comes alone, and the others in a batch. */
static hpprefix_table *build_table(const char *path)
{
    hpprefix_table_builder *builder;
    hpprefix_table *table;
    hpprefix_batch cells = batch_of_queries(4);

    OK(hpprefix_table_builder_create(path, names, 2, 0, NULL, &builder));
    OK(hpprefix_table_builder_add_row(builder, (hpprefix_bytes[]){queries[0].text, queries[1].text}, 2));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "2 columns", hpprefix_table_builder_add_row(builder, &queries[0].text, 1));
    cells.offsets = (const int32_t *)cells.offsets + 2;
    cells.count -= 3;
    FAILS(HPPREFIX_INVALID_ARGUMENT, "whole rows", hpprefix_table_builder_add_batch(builder, &cells));
    cells.count++;
    OK(hpprefix_table_builder_add_batch(builder, &cells));
    OK(hpprefix_table_builder_finish(builder, &table));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "has finished", hpprefix_table_builder_add_batch(builder, &cells));
    hpprefix_table_builder_close(builder);
    return table;
}

TEST(a_tables_counts_are_exact_or_within_their_intervals)
{
    hpprefix_table *table = build_table("portable-table.hpx");
    hpprefix_row_estimate rows;
    int estimates = 0, misses = 0;

    for (size_t row = 0; row < 400; row++) {
        hpprefix_condition both[] = {condition_on(row, 1, 1 + row % 2), condition_on(row, 0, 1 + row % 3)};
        uint64_t expected = scan(both);
        OK(hpprefix_table_count(table, both, 2, HPPREFIX_DEFAULT_BUDGET, 0, &rows));
        CHECK(rows.is_exact == 1 && rows.count == expected && rows.low == expected && rows.high == expected);

        OK(hpprefix_table_count(table, both, 2, 20, row, &rows));
        CHECK(rows.low <= rows.count && rows.count <= rows.high && (!rows.is_exact || rows.count == expected));
        estimates += !rows.is_exact;
        misses += expected < rows.low || expected > rows.high;
    }
    CHECK(estimates > 100 && misses < estimates / 10);
    CHECK(!hpprefix_table_count(table, NULL, 0, 1, 0, &rows) && rows.count == ROW_COUNT);
    FAILS(HPPREFIX_OUT_OF_RANGE, "no column 2", hpprefix_table_count(table, &(hpprefix_condition){.column = 2}, 1, 1, 0, &rows));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "budget", hpprefix_table_count(table, NULL, 0, 0, 0, &rows));
    hpprefix_table_close(table);
}

TEST(a_table_saves_opens_and_describes_itself)
{
    hpprefix_table *table;
    hpprefix_table_builder *builder;
    hpprefix_index *index;
    hpprefix_bytes name;
    uint64_t rows;
    size_t columns;

    OK(hpprefix_table_save(build_table(NULL), "saved-table.hpx"));
    OK(hpprefix_table_open("saved-table.hpx", HPPREFIX_OPEN_VERIFY, &table));
    OK(hpprefix_table_verify(table));
    CHECK(!hpprefix_table_row_count(table, &rows) && rows == ROW_COUNT);
    CHECK(!hpprefix_table_column_count(table, &columns) && columns == 2);
    CHECK(!hpprefix_table_column_name(table, 1, &name) && name.length == 5 && memcmp(name.data, "right", 5) == 0);
    FAILS(HPPREFIX_OUT_OF_RANGE, "no column 2", hpprefix_table_column_name(table, 2, &name));
    hpprefix_table_close(table);
    hpprefix_table_close(NULL);

    hpprefix_close(build_index("no-table.hpx", HPPREFIX_ENGINE_BLOCKED, HPPREFIX_KEYS_EMBED));
    FAILS(HPPREFIX_WRONG_KIND, "not a prefix table", hpprefix_table_open("no-table.hpx", 0, &table));
    CHECK(table == NULL && hpprefix_open("saved-table.hpx", 0, &index) == HPPREFIX_WRONG_KIND);
    FAILS(HPPREFIX_INVALID_ARGUMENT, "Two columns", hpprefix_table_builder_create(NULL, (const char *[]){"a", "a"}, 2, 0, NULL, &builder));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "not UTF-8", hpprefix_table_builder_create(NULL, (const char *[]){"\xFF"}, 1, 0, NULL, &builder));
}
