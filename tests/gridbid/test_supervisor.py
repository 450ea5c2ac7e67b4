from gridbid.server import supervisor


def test_a_worker_that_keeps_dying_is_restarted_less_and_less_often(monkeypatch):
    pauses = []

    class Stopping:
        wait = pauses.append

        def is_set(self):
            return len(pauses) == 7

    monkeypatch.setattr(supervisor, "_run_worker", lambda *_: "status 1")
    monkeypatch.setattr(supervisor, "retire", lambda name: None)
    supervisor._supervise("quick", Stopping())
    assert pauses == [2, 4, 8, 16, 32, 60, 60]
