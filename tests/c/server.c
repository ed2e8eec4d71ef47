#include "server.h"

#include <netinet/in.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>

volatile server_state *server;

static void answer(int connection, const char *content, size_t length)
{
    char line[256];
    size_t first = 0, last = 0;
    FILE *request = fdopen(connection, "r");
    while (fgets(line, sizeof line, request) && line[0] != '\r') {
        sscanf(line, "Range: bytes=%zu-%zu", &first, &last);
        server->requests_with_token += strcmp(line, "Authorization: Bearer token\r\n") == 0;
    }

    server->requests++;
    if (!server->is_silent) {
        last = last < length ? last : length - 1;
        dprintf(connection, "HTTP/1.1 206 Partial Content\r\nConnection: close\r\n");
        dprintf(connection, "Content-Range: bytes %zu-%zu/%zu\r\n\r\n", first, last, length);
        CHECK(write(connection, content + first, last + 1 - first) == (ssize_t)(last + 1 - first));
        fclose(request);
    }
}

const char *start_server(const void *content, size_t length)
{
    static char url[64];
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    int listener = socket(AF_INET, SOCK_STREAM, 0);

    server = mmap(NULL, sizeof *server, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    CHECK(!bind(listener, (void *)&address, size) && !listen(listener, 8));
    CHECK(!getsockname(listener, (void *)&address, &size));
    if (fork() == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        for (;;)
            answer(accept(listener, NULL, NULL), content, length);
    }
    sprintf(url, "http://127.0.0.1:%d/numbers.txt", ntohs(address.sin_port));
    return url;
}
