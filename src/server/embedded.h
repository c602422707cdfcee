// The page and the examples, which the build puts into the program.
#ifndef SERVER_EMBEDDED_H
#define SERVER_EMBEDDED_H

typedef struct {
    const char *name;  // "web/app.js", "examples/press/press.k200"
    const char *bytes; // followed by a zero byte
    int length;
} embedded_file;

// Ends with an empty one.
extern const embedded_file embedded_files[];

#endif
