// marisa as an external contender. It cannot count, so it finds one match. GOAL is smallest or fastest.

#include "contender.hpp"

#include <marisa.h>

#include <filesystem>
#include <map>
#include <random>

// The flags of a build, whose lowest bits are the number of tries.
struct Settings {
    int smallest, fastest;
};

// Each further trie compresses the labels of the one before, so long keys gain from many, and a query pays for each.
// To enter a new corpus, try `marisa-build -c 1 -b -n N` with growing N.
Settings settings_for(const std::filesystem::path &keys_file)
{
    constexpr int small = int{MARISA_TINY_CACHE} | MARISA_BINARY_TAIL, fast = 1 | MARISA_HUGE_CACHE;
    const std::map<std::string, Settings> by_corpus = {
        {"english", {3 | small, fast}},
        {"polish", {3 | small, fast}},
        // In the default order, the first match lies below the heaviest child at each of a path's many levels.
        {"paths", {16 | small, fast | MARISA_LABEL_ORDER}},
        {"hashes", {16 | small, fast}},
        {"phrases", {5 | small, fast}},
        {"cities", {5 | small, fast}},
    };
    auto found = by_corpus.find(keys_file.stem());
    require(found != by_corpus.end(), "marisa has no settings for this corpus; add them to perf/peers/marisa.cpp");
    return found->second;
}

class Marisa {
public:
    static void build(const char *keys_file, const char *trie_file)
    {
        marisa::Keyset keys;
        read_keys(keys_file, [&](std::string_view key) { keys.push_back(key.data(), key.size()); });
        marisa::Trie trie;
        trie.build(keys, settings_for(keys_file).GOAL);
        trie.save(trie_file);
    }

    Marisa(const char *trie_file, bool is_cold) { is_cold ? trie_.mmap(trie_file) : trie_.load(trie_file); }

    int64_t answer(std::string_view prefix)
    {
        agent_.set_query(prefix.data(), prefix.size());
        return trie_.predictive_search(agent_);
    }

    // Prints the nanoseconds per reverse look-up of random ids, and how many of those keys lead back to their ids.
    void time_keys()
    {
        std::mt19937_64 random(std::random_device{}());
        std::vector<size_t> ids(1 << 17);
        std::chrono::duration<double, std::nano> elapsed{};
        size_t digest = 0;
        for (int round = 0; round < 2; round++) {
            for (size_t &id : ids)
                id = random() % trie_.num_keys();
            digest = 0;
            auto start = std::chrono::steady_clock::now();
            for (size_t id : ids)
                digest += digest_of(key_of(id));
            elapsed = std::chrono::steady_clock::now() - start;
        }

        size_t right = 0;
        for (size_t id : ids) {
            std::string key(key_of(id));
            digest -= digest_of(key);
            agent_.set_query(key.data(), key.size());
            right += trie_.lookup(agent_) && agent_.key().id() == id;
        }
        std::printf("%f %zu\n", elapsed.count() / ids.size(), digest == 0 ? right : 0);
    }

private:
    static size_t digest_of(std::string_view key) { return key.size() + static_cast<unsigned char>(key.back()); }

    std::string_view key_of(size_t id)
    {
        agent_.set_query(id);
        trie_.reverse_lookup(agent_);
        return {agent_.key().ptr(), agent_.key().length()};
    }

    marisa::Trie trie_;
    marisa::Agent agent_;
};

int main(int argc, char **argv)
{
    if (argc != 3 || std::string_view(argv[1]) != "keys")
        return run<Marisa>(argc, argv);
    Marisa(argv[2], false).time_keys();
}
