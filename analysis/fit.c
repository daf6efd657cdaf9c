#include "command.h"
const struct command fit_command = {.name = "fit"};
