import re


class InputError(Exception):
    """Something that the user can put right. The message names the cause and the fix."""


def explain_lock(message: str) -> str | None:
    """What to do, if this error of DuckDB's is about a lock."""
    if "Could not set lock on file" not in message:
        return None
    holder = re.search(r"lock is held in (.*?\(PID \d+\))", message)
    return (
        f"The project's database is in use by {holder.group(1) if holder else 'another program'}. Close that "
        "program or wait for it to end, then try again. BI tools should read mart/, which takes no lock."
    )
