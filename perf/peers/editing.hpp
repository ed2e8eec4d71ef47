// The protocol of a peer that takes changes. docs/contributing.md describes it.

#pragma once

#include "contender.hpp"

#include <algorithm>
#include <iostream>
#include <sstream>

struct Change {
    std::string key;
    bool adds;
};

inline std::vector<Change> read_changes(const std::string &file)
{
    std::vector<Change> changes;
    read_keys(file.c_str(), [&](std::string_view line) { changes.push_back({std::string(line.substr(1)), line[0] == '+'}); });
    return changes;
}

template <class Work> int64_t nanoseconds_of(Work work)
{
    auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::nanoseconds(std::chrono::steady_clock::now() - start).count();
}

template <class Peer> void commit_each(Peer &peer, const std::vector<Change> &changes)
{
    int64_t changing = 0, asking = 0;
    std::vector<int64_t> counts(changes.size());
    for (size_t i = 0; i < changes.size(); i++) {
        changing += nanoseconds_of([&] {
            peer.begin();
            peer.apply(changes[i]);
            peer.commit();
        });
        asking += nanoseconds_of([&] { counts[i] = peer.count(changes[i].key); });
    }
    std::cout << changing << '\n' << asking << '\n';
    for (int64_t count : counts)
        std::cout << count << '\n';
}

// A B-tree takes a commit's keys fastest in order.
template <class Peer> void commit_in_bulk(Peer &peer, std::vector<Change> changes, size_t per_commit)
{
    std::cout << nanoseconds_of([&] {
        peer.start_bulk();
        for (size_t done = 0; done < changes.size(); done += per_commit) {
            auto first = changes.begin() + done, end = first + std::min(per_commit, changes.size() - done);
            std::stable_sort(first, end, [](const Change &left, const Change &right) { return left.key < right.key; });
            peer.begin();
            std::for_each(first, end, [&](const Change &change) { peer.apply(change); });
            peer.commit();
        }
        peer.end_bulk();
    }) << '\n';

    // FNV-1a of the keys as lines.
    uint64_t digest = 14695981039346656037u;
    auto mix = [&](unsigned char byte) { digest = (digest ^ byte) * 1099511628211u; };
    peer.list([&](std::string_view key) {
        std::for_each(key.begin(), key.end(), mix);
        mix('\n');
    });
    std::cout << static_cast<int64_t>(digest) << '\n';
}

template <class Peer> int run_editor(int argc, char **argv)
{
    if (argc == 4 && std::string_view(argv[1]) == "build") {
        Peer::build(argv[2], argv[3]);
        return 0;
    }
    require(argc == 2, "pass the database, or build, the keys and the database");
    Peer peer(argv[1]);
    for (std::string request, file; std::getline(std::cin, request); std::cout.flush()) {
        std::istringstream fields(request);
        std::getline(fields, file, '\t');
        size_t per_commit;
        if (!(fields >> per_commit))
            commit_each(peer, read_changes(file));
        else if constexpr (requires { peer.start_bulk(); })
            commit_in_bulk(peer, read_changes(file), per_commit);
        else
            require(false, "this peer takes one change at a time");
    }
    return 0;
}
