// Queries are inlined into the exports with their scratch space, and zeroing it would cost more than the query.
[module: SkipLocalsInit]
