# shellcheck shell=bash
# Sourced by the commands that start from a bare clone. Sets $root, and defines set_up.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# set_up "PACKAGE GROUPS" ARGUMENTS...: installs what is missing. Under sudo it then restarts the
# calling script as the clone's owner, so that no file of root's is left in the clone.
set_up() {
    # shellcheck disable=SC2086 # one word for each group
    "$root/tools/install-packages" $1
    if ((EUID == 0)) && [[ ${SUDO_UID:-0} != 0 && $(stat -c %u "$root") == "$SUDO_UID" ]]; then
        exec runuser -u "${SUDO_USER:?}" -- "$root/tools/$(basename "$0")" "${@:2}"
    fi
    export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
}
