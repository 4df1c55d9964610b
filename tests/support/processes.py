"""Running a function in a forked child."""

import multiprocessing


def in_child(work):
    """What `work` returns in a forked child, or raises there."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()

    def run():
        try:
            theirs.send((work(), None))
        except Exception as error:
            theirs.send((None, error))

    child = context.Process(target=run, daemon=True)
    child.start()
    theirs.close()
    try:
        assert ours.poll(60), "the child hangs"
        result, error = ours.recv()
        child.join(120)
        assert child.exitcode == 0
    finally:
        child.kill()
    if error is not None:
        raise error
    return result
