/* A server of range requests on the loopback interface. */

#ifndef SERVER_H
#define SERVER_H

#include "harness.h"

typedef struct server_state {
    int requests;
    int requests_with_token;
    int is_silent;
} server_state;

extern volatile server_state *server;

/* Serves the bytes from a child that ends with the test, and returns their URL. */
const char *start_server(const void *content, size_t length);

#endif
