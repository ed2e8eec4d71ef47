// Queries keep kilobytes of scratch space on the stack, and zeroing it would cost more than the query.
[module: SkipLocalsInit]
