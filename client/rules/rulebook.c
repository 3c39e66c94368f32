#include "client/rules/rulebook.h"

#include <stdlib.h>
#include <unistd.h>

#include "client/rules/sources/systemd.h"
#include "config/index.h"
#include "protocol/log.h"

/* Takes the board. A rule goes on under its name. */
static void replace_board(struct rulebook *book, struct board *board)
{
    struct rule **rules = xcalloc(board->n_rules, sizeof(struct rule *));
    CLEANUP(index_clear) struct index old_rules = {0};

    for (size_t i = 0; i < book->count; i++)
        index_add(&old_rules, book->rules[i]->config->name, i);
    for (size_t i = 0; i < board->n_rules; i++) {
        const size_t *old = index_find(&old_rules, board->rules[i].name);

        rules[i] = old ? book->rules[*old] : rule_new(&book->context);
        if (old)
            book->rules[*old] = NULL;
        rule_configure(rules[i], &board->rules[i]);
    }
    rulebook_clear(book);
    book->board = board;
    book->rules = rules;
    book->count = board->n_rules;
}

bool rulebook_load(struct rulebook *book, const char *path, bool optional)
{
    CLEANUP(report_clear) struct report report = {0};

    if (optional && access(path, F_OK) < 0 && errno == ENOENT) {
        rulebook_clear(book);
        return true;
    }

    struct board *board = board_load_rules(path, &report);
    for (size_t i = 0; i < report.count; i++)
        log_line(LOG_ERR, "%s", report.lines[i]);
    if (!board)
        return false;
    replace_board(book, board);
    book->context.observer->heard(book->context.observer);
    return true;
}

void rulebook_refresh(struct rulebook *book)
{
    holds_forget_lost(&book->context.holds);
    for (size_t i = 0; i < book->count; i++)
        rule_refresh(book->rules[i]);
}

/* SIGTERM may come before systemd's signal of the shutdown, so systemd is asked afresh. */
void rulebook_leave_shutdown_shown(struct rulebook *book)
{
    bool asked = false;

    for (size_t i = 0; i < book->count; i++) {
        if (!rule_shows_shutdown(book->rules[i]))
            continue;
        if (!asked && !systemd_is_stopping(&book->context.surroundings))
            return;
        asked = true;
        rule_leave_behind(book->rules[i]);
    }
}

void rulebook_clear(struct rulebook *book)
{
    for (size_t i = 0; i < book->count; i++)
        if (book->rules[i])
            rule_free(book->rules[i]);
    free(book->rules);
    board_free(book->board);
    book->board = NULL;
    book->rules = NULL;
    book->count = 0;
}
