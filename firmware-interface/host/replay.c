/* Plays the ">" and "~" lines of a file in the form of protocol.md's examples, and prints them with the core's own "<" lines. */
#include "example.h"

#include <string.h>

void board_send(char byte)
{
    static bool in_line;
    printf("%s%c", in_line ? "" : "< ", byte);
    in_line = byte != '\n';
}

int main(int count, char **arguments)
{
    char line[1024];
    FILE *script = count == 2 ? fopen(arguments[1], "r") : NULL;
    if (!script) {
        fputs("usage: replay FILE\n", stderr);
        return 2;
    }
    tb_start(&example.limits);
    while (fgets(line, sizeof line, script)) {
        if (strncmp(line, "> ", 2) == 0) {
            fputs(line, stdout);
            for (const char *next = line + 2; *next != '\0'; next++) {
                tb_receive((uint8_t)*next);
            }
        } else if (line[0] == '~') {
            fputs(line, stdout);
            example_wait((uint32_t)strtoul(line + 1, NULL, 10));
        }
    }
    return fclose(script);
}
