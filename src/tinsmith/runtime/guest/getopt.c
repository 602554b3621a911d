/* Options of a command line. As in glibc, they may come after operands, which end up last. */
#include "guest.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char *optarg;
int optind = 1;
int opterr = 1;
int optopt = '?';

typedef struct {
    int count;
    char **words;
    const char *letters;
    const struct option *names;
    int *index;
} Line;

static char *rest; /* of a word that has several letters */
static int first_operand, operands_end; /* those that were passed over */

#define COMPLAIN(result, pattern, ...) \
    (opterr && *line->letters != ':' \
         && fprintf(stderr, "%s: " pattern "\n", *line->words, __VA_ARGS__), \
     *line->letters == ':' ? result : '?')

static int take_letter(Line *line) {
    char letter = *rest++, *found = letter == ':' ? 0 : strchr(line->letters, letter);
    _Bool takes_value = found && found[1] == ':';
    if (takes_value && *rest)
        optarg = rest;
    if (takes_value || !*rest)
        rest = 0, optind++;
    if (!found)
        return optopt = letter, COMPLAIN('?', "invalid option -- '%c'", letter);
    if (takes_value && !optarg && found[2] != ':') {
        if (optind >= line->count)
            return optopt = letter, COMPLAIN(':', "option requires an argument -- '%c'", letter);
        optarg = line->words[optind++];
    }
    return letter;
}

/* A name may be cut short, if that leaves one meaning. */
static int take_name(Line *line) {
    char *word = line->words[optind++], *name = word + 2;
    size_t length = strcspn(name, "=");
    const struct option *found = 0;
    _Bool is_ambiguous = 0;
    for (const struct option *each = line->names; each->name; each++) {
        if (strncmp(each->name, name, length))
            continue;
        if (!each->name[length]) {
            found = each, is_ambiguous = 0;
            break;
        }
        is_ambiguous |= found && (found->val != each->val || found->flag != each->flag);
        found = found ? found : each;
    }
    if (!found || is_ambiguous)
        return optopt = 0, found ? COMPLAIN('?', "option '%s' is ambiguous", word)
                                 : COMPLAIN('?', "unrecognized option '%s'", word);
    if (name[length] && !found->has_arg)
        return optopt = found->val,
               COMPLAIN('?', "option '--%s' doesn't allow an argument", found->name);
    if (name[length])
        optarg = name + length + 1;
    else if (found->has_arg == required_argument && optind >= line->count)
        return optopt = found->val,
               COMPLAIN(':', "option '--%s' requires an argument", found->name);
    else if (found->has_arg == required_argument)
        optarg = line->words[optind++];
    if (line->index)
        *line->index = found - line->names;
    return found->flag ? *found->flag = found->val, 0 : found->val;
}

/* Moves the operands that were passed over behind the options that have been taken since. */
static void move_operands(char **words) {
    for (; operands_end < optind; first_operand++, operands_end++) {
        char *option = words[operands_end];
        memmove(words + first_operand + 1, words + first_operand,
                (operands_end - first_operand) * sizeof *words);
        words[first_operand] = option;
    }
}

static _Bool is_operand(const char *word) { return *word != '-' || !word[1]; }

static int take_option(Line *line, char order) {
    if (*line->letters == '+' || *line->letters == '-')
        order = *line->letters++;
    else if (getenv("POSIXLY_CORRECT"))
        order = '+';
    if (!optind || optind < operands_end)
        rest = 0, first_operand = operands_end = optind += !optind;
    optarg = 0;
    if (rest)
        return take_letter(line);
    move_operands(line->words);
    while (!order && optind < line->count && is_operand(line->words[optind]))
        operands_end = ++optind;
    char *word = optind < line->count ? line->words[optind] : 0;
    if (word && !strcmp(word, "--"))
        optind++, move_operands(line->words), word = 0;
    if (!word)
        return optind = operands_end = first_operand, -1;
    if (is_operand(word))
        return order == '+' ? -1 : (optarg = line->words[optind++], 1);
    if (line->names && word[1] == '-')
        return take_name(line);
    rest = word + 1;
    return take_letter(line);
}

int getopt(int count, char *const words[], const char *letters) {
    return take_option(&(Line){count, (char **)words, letters}, 0);
}

int __posix_getopt(int count, char *const words[], const char *letters) {
    return take_option(&(Line){count, (char **)words, letters}, '+');
}

int getopt_long(int count, char *const words[], const char *letters, const struct option *names,
                int *index) {
    return take_option(&(Line){count, (char **)words, letters, names, index}, 0);
}
