// marisa as an external contender. It cannot count, so it finds one match. CONFIG is the flags of its build.

#include "contender.hpp"

#include <marisa.h>

class Marisa {
public:
    static void build(const char *keys_file, const char *trie_file)
    {
        marisa::Keyset keys;
        read_keys(keys_file, [&](std::string_view key) { keys.push_back(key.data(), key.size()); });
        marisa::Trie trie;
        trie.build(keys, CONFIG);
        trie.save(trie_file);
    }

    explicit Marisa(const char *trie_file) { trie_.load(trie_file); }

    int64_t answer(std::string_view prefix)
    {
        agent_.set_query(prefix.data(), prefix.size());
        return trie_.predictive_search(agent_);
    }

private:
    marisa::Trie trie_;
    marisa::Agent agent_;
};

int main(int argc, char **argv) { return run<Marisa>(argc, argv); }
