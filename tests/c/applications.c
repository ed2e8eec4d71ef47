/* Weights, values, samples and longest matches, against the model. */

#include "model.h"

enum { K = 5 };

/* Few distinct weights, so that ties are common. */
static uint64_t weight_of(uint64_t rank)
{
    return rank * 2654435761u % 1009 / 100;
}

static uint64_t mirrored(uint64_t rank)
{
    return key_count - 1 - rank;
}

static hpprefix_builder *start(const char *path, uint32_t weighted, uint32_t values)
{
    hpprefix_build_options options = {.size = sizeof options, .weighted = weighted, .values = values};
    hpprefix_builder *builder;
    OK(hpprefix_builder_create(path, 0, &options, &builder));
    return builder;
}

static hpprefix_index *finish(hpprefix_builder *builder)
{
    hpprefix_index *index;
    OK(hpprefix_builder_finish(builder, &index));
    hpprefix_builder_close(builder);
    return index;
}

/* Each key has the key at the mirrored rank as its value. */
static hpprefix_index *build_with_both(void)
{
    hpprefix_builder *builder = start("portable-weights-and-values.hpx", 1, HPPREFIX_VALUES_UNIQUE);
    for (size_t i = key_count; i-- > 0;)
        OK(hpprefix_builder_add_with(builder, keys[i].data, keys[i].length, &(uint64_t){weight_of(i)}, &keys[mirrored(i)]));
    return finish(builder);
}

static void check_weights(const hpprefix_index *index, const query *asked)
{
    hpprefix_weighted_rank top[K];
    size_t count, place = 0;
    uint64_t sum, expected = 0;

    OK(hpprefix_top(index, asked->text.data, asked->text.length, top, K, &count));
    CHECK(count == (asked->count < K ? asked->count : K));
    for (uint64_t weight = 11; weight-- > 0;) {
        for (uint64_t rank = asked->rank; rank < asked->rank + asked->count; rank++) {
            if (weight_of(rank) != weight)
                continue;
            CHECK(place >= K || (top[place].rank == rank && top[place].weight == weight));
            place++;
            expected += weight;
        }
    }
    CHECK(!hpprefix_sum(index, asked->text.data, asked->text.length, &sum) && sum == expected);
}

TEST(weights_and_values_match_the_model)
{
    hpprefix_index *index = build_with_both();
    hpprefix_info info = {.size = sizeof info};
    hpprefix_bytes content, value;
    uint64_t weight;
    int found;

    CHECK(!hpprefix_get_info(index, &info) && info.has_weights == 1 && info.has_values == 1);
    OK(hpprefix_get_content(index, &content));
    for (uint64_t rank = 0; rank < key_count; rank++) {
        CHECK(!hpprefix_get_weight(index, rank, &weight) && weight == weight_of(rank));
        CHECK(!hpprefix_get_value(index, rank, &value) && is_key(mirrored(rank), value.data, value.length));
        CHECK(value.length == 0 || (value.data > content.data && value.data < content.data + content.length));
    }
    for (const query *asked = queries; asked < queries + QUERY_COUNT; asked += 5) {
        check_weights(index, asked);
        CHECK(!hpprefix_try_get_value(index, asked->text.data, asked->text.length, &value, &found) && found == asked->is_key);
        CHECK(found ? is_key(mirrored(asked->rank), value.data, value.length) : value.length == 0);
    }
    FAILS(HPPREFIX_OUT_OF_RANGE, "No key has rank", hpprefix_get_weight(index, key_count, &weight));
    FAILS(HPPREFIX_OUT_OF_RANGE, "No key has rank", hpprefix_get_value(index, UINT64_MAX, &value));
}

TEST(batches_bring_weights_and_values_and_a_missing_weight_counts_one)
{
    hpprefix_batch narrow = batch_of_keys(4), wide = batch_of_keys(8), other = batch_of_queries(8);
    uint64_t *weights = malloc(key_count * sizeof *weights), weight;
    hpprefix_bytes value;
    for (size_t i = 0; i < key_count; i++)
        weights[i] = weight_of(i);

    hpprefix_builder *builder = start(NULL, 1, HPPREFIX_VALUES_UNIQUE);
    FAILS(HPPREFIX_INVALID_ARGUMENT, "one value for each", hpprefix_builder_add_batch_with(builder, &wide, weights, &other));
    OK(hpprefix_builder_add_batch_with(builder, &narrow, weights, &wide));
    OK(hpprefix_builder_add_batch_with(builder, &wide, NULL, &narrow));
    hpprefix_index *index = finish(builder);
    for (uint64_t rank = 0; rank < key_count; rank++) {
        CHECK(!hpprefix_get_weight(index, rank, &weight) && weight == weights[rank] + 1);
        CHECK(!hpprefix_get_value(index, rank, &value) && is_key(rank, value.data, value.length));
    }
}

static hpprefix_builder *with_two_values(uint32_t mode)
{
    hpprefix_builder *builder = start(NULL, 0, mode);
    OK(hpprefix_builder_add_with(builder, TEXT("key"), NULL, &(hpprefix_bytes){TEXT("F")}));
    OK(hpprefix_builder_add_with(builder, TEXT("key"), NULL, &(hpprefix_bytes){TEXT("L")}));
    return builder;
}

TEST(two_values_conflict_unless_one_is_chosen_and_the_checksum_tells_which)
{
    hpprefix_index *first = finish(with_two_values(HPPREFIX_VALUES_FIRST)), *last = finish(with_two_values(HPPREFIX_VALUES_LAST));
    hpprefix_info a = {.size = sizeof a}, b = a;
    hpprefix_bytes value;

    CHECK(!hpprefix_get_value(first, 0, &value) && value.data[0] == 'F');
    CHECK(!hpprefix_get_value(last, 0, &value) && value.data[0] == 'L');
    CHECK(!hpprefix_get_info(first, &a) && !hpprefix_get_info(last, &b) && a.has_values && !a.has_weights);
    CHECK(strcmp(a.key_set_id, b.key_set_id) == 0 && a.checksum != b.checksum);
    FAILS(HPPREFIX_VALUE_CONFLICT, "two values", hpprefix_builder_finish(with_two_values(HPPREFIX_VALUES_UNIQUE), &first));
}

TEST(a_builder_goes_on_after_a_wrong_weight_or_value)
{
    hpprefix_builder *builder = start(NULL, 1, HPPREFIX_VALUES_NONE);
    hpprefix_bytes value = {TEXT("value")};
    uint64_t sum;
    size_t count;

    OK(hpprefix_builder_add_with(builder, TEXT("a"), &(uint64_t){HPPREFIX_MAX_WEIGHT}, NULL));
    FAILS(HPPREFIX_WEIGHT_OVERFLOW, "total weight", hpprefix_builder_add(builder, TEXT("b")));
    FAILS(HPPREFIX_INVALID_ARGUMENT, "negative weight", hpprefix_builder_add_with(builder, TEXT("b"), &(uint64_t){UINT64_MAX}, NULL));
    FAILS(HPPREFIX_UNSUPPORTED, "no values", hpprefix_builder_add_with(builder, TEXT("b"), NULL, &value));
    FAILS(HPPREFIX_UNSUPPORTED, "no weights", hpprefix_builder_add_with(start(NULL, 0, 0), TEXT("b"), &(uint64_t){1}, NULL));
    FAILS(HPPREFIX_UNSUPPORTED, "for each key", hpprefix_builder_add(start(NULL, 0, HPPREFIX_VALUES_LAST), TEXT("b")));

    hpprefix_index *index = finish(builder);
    CHECK(!hpprefix_sum(index, NULL, 0, &sum) && sum == HPPREFIX_MAX_WEIGHT);
    CHECK(!hpprefix_top(index, NULL, 0, NULL, 0, &count) && count == 0);
    FAILS(HPPREFIX_INVALID_ARGUMENT, "`results` is NULL", hpprefix_top(index, NULL, 0, NULL, 1, &count));
    FAILS(HPPREFIX_UNSUPPORTED, "without values", hpprefix_get_value(index, 0, &value));
    FAILS(HPPREFIX_UNSUPPORTED, "without weights", hpprefix_sum(finish(start(NULL, 0, 0)), NULL, 0, &sum));
}

TEST(a_sample_is_distinct_matches_that_depend_on_the_seed)
{
    hpprefix_index *index = build_index(NULL, HPPREFIX_ENGINE_BLOCKED, HPPREFIX_KEYS_EMBED);
    uint64_t ranks[K], again[K];
    size_t count;

    for (const query *asked = queries; asked < queries + QUERY_COUNT; asked++) {
        OK(hpprefix_sample(index, asked->text.data, asked->text.length, asked->rank, ranks, K, &count));
        CHECK(count == (asked->count < K ? asked->count : K));
        for (size_t i = 0; i < count; i++)
            CHECK(ranks[i] >= (i == 0 ? asked->rank : ranks[i - 1] + 1) && ranks[i] < asked->rank + asked->count);
    }
    OK(hpprefix_sample(index, NULL, 0, 1, ranks, K, &count));
    CHECK(!hpprefix_sample(index, NULL, 0, 1, again, K, &count) && memcmp(ranks, again, sizeof ranks) == 0);
    CHECK(!hpprefix_sample(index, NULL, 0, 2, again, K, &count) && memcmp(ranks, again, sizeof ranks) != 0);
}

TEST(the_keys_that_start_a_text_match_a_scan)
{
    hpprefix_index *index = build_index(NULL, HPPREFIX_ENGINE_BLOCKED, HPPREFIX_KEYS_COMPRESS);
    hpprefix_key_match longest;

    for (const query *asked = queries; asked < queries + QUERY_COUNT; asked += 10) {
        hpprefix_key_match matches[K + 1] = {[K] = {.rank = HPPREFIX_NO_RANK}};
        size_t count, found = 0;
        uint64_t last = HPPREFIX_NO_RANK;

        OK(hpprefix_prefixes_of(index, asked->text.data, asked->text.length, matches, K, &count));
        for (uint64_t rank = 0; rank < key_count; rank++) {
            if (keys[rank].length > asked->text.length || !is_key(rank, asked->text.data, keys[rank].length))
                continue;
            CHECK(found >= K || (matches[found].rank == rank && matches[found].length == keys[rank].length));
            found++;
            last = rank;
        }
        CHECK(count == found && matches[K].rank == HPPREFIX_NO_RANK);
        OK(hpprefix_longest_prefix_of(index, asked->text.data, asked->text.length, &longest));
        CHECK(longest.rank == last && longest.length == keys[last].length);
    }
    OK(hpprefix_longest_prefix_of(finish(start(NULL, 0, 0)), TEXT("text"), &longest));
    CHECK(longest.rank == HPPREFIX_NO_RANK && longest.length == 0);
}
