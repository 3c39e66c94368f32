/* Carries out a remote command, if it stays on the listed outputs. */
#pragma once

#include "client/mqtt/command.h"
#include "client/mqtt/mirror.h"

/* A failure leaves its sentence in the mirror's client. */
int command_perform(struct command *command, struct mirror *mirror);
