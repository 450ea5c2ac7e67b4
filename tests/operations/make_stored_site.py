"""Makes stored/<version>/: a small site, and its backup, that every later release must open.

    python -m tests.operations.make_stored_site

A folder that has been released is never made again.
"""

import json
import os
import shutil
import sqlite3
import tempfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

from gridbid.server.startup import migrate, open_site

SECRET_KEY = "a-key-for-the-stored-test-site-and-for-nothing-else-at-all"


def fill():
    from experiments.accounts.models import User
    from experiments.courses.loads import add_load_file
    from experiments.web.forms import Upload
    from tests.support.people import PASSWORD
    from tests.support.server import EMAIL
    from tests.support.site import run_jobs

    instructor = User.objects.create_user(EMAIL, PASSWORD, name="Instructor", is_admin=True)
    course = instructor.owned_courses.create(name="Power markets")
    course.instructors.add(instructor)
    add_load_file(course, Upload("week.csv", b"load,forecast\n450,455\n480,470\n510,505\n"))
    hold_tournament(course)
    play_sessions(course)
    run_jobs()


def hold_tournament(course):
    from experiments.tournaments import planning
    from experiments.tournaments.models import Tournament
    from tests.support.site import enrolled, hand_in, make_assignment, marked_up, run_jobs

    assignment = make_assignment(course)
    hand_in(enrolled(assignment, "Student Ñ"), assignment, marked_up(3))
    run_jobs()
    tournament = Tournament(
        course=course, assignment=assignment, title="Final", seed=7, rules=assignment.rules
    )
    tournament.published = True
    planning.start(tournament, planning.named(planning.candidates(course)))


def play_sessions(course):
    from experiments.research.models import set_procedure
    from experiments.research.procedure import Procedure
    from experiments.submissions.library import store_agent
    from market.code import AgentCode
    from tests.experiments.live.helpers import COUNTING_AGENT, play_period, started
    from tests.operations.stored_site import play_beside_agent

    finished = started(course, people=2, periods=3)
    set_procedure(finished, Procedure(payment={"show_up_fee": 5, "exchange_rate": 100}))
    for _ in range(3):
        play_period(finished.participants.all())

    counter = store_agent(course, AgentCode.from_source("counter", COUNTING_AGENT))
    treatment = {"rules": {"periods": 4}, "lineup": [{"agent": counter.pk}]}
    play_beside_agent(started(course, people=1, treatments=[treatment], period_seconds=None), 2)


def main():
    folder = Path(__file__).parent / "stored" / version("gridbid")
    with tempfile.TemporaryDirectory() as scratch:
        for name in [name for name in os.environ if name.startswith("GRIDBID_")]:
            del os.environ[name]
        os.environ |= {"DATABASE_URL": "", "REDIS_URL": "", "GRIDBID_TOURNAMENT_WORKERS": "1"}
        os.environ["GRIDBID_ALLOWED_HOSTS"] = "testserver"
        Path(scratch, "secret-key").write_text(SECRET_KEY)
        open_site(Path(scratch))
        migrate()
        fill()

        from experiments.operations.backup import write_backup
        from tests.operations.stored_site import facts

        known = facts()
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        (folder / "facts.json").write_text(json.dumps(known, indent=1) + "\n")
        write_backup(folder / "backup.zip")
        shutil.copy(Path(scratch, "secret-key"), folder)
        with closing(sqlite3.connect(Path(scratch, "gridbid.sqlite3"))) as database:
            # Most of its pages are nearly empty.
            database.execute("PRAGMA page_size = 512")
            database.execute("VACUUM INTO ?", [str(folder / "gridbid.sqlite3")])
    print(folder)


if __name__ == "__main__":
    main()
