"""A replication of hours neither delays a stop nor keeps the other ranks' work from being saved."""

import os
import signal
import time

from run_support import Job
from support import long_table, run_study, write_config

# The dearest work is dealt first, and the master takes the second task.
HOURS = "[experiment hours]\nN = {}\nT = 150\nestimators = {}\nse = bootstrap\nresamples = 1000000\n"
QUICK = "[experiment quick]\nN = 10\nT = 20\nestimators = ccep\n"


def test_a_time_limit_ends_a_long_replication(tmp_path):
    run_study(tmp_path, HOURS.format(150, "gfe"), "--time-limit", "00:00:01", status=75, timeout=60)


def test_the_master_saves_the_work_of_others_during_its_own(tmp_path):
    """The worker's first task is dearer on paper, but it fails at once: its panel is not finite."""
    void = "[dgp void]\nbeta = 1, 1\nx1 = log(uniform(-2, -1))\nx2 = normal(0, 1)\nu = normal(0, 1)\n"
    first = HOURS.format(300, "ife").replace("hours", "first") + "dgp = void\n"
    config = write_config(tmp_path, "[run]\nreplications = 1\n" + void + first + HOURS.format(150, "ife") + QUICK)
    with Job(config, ranks=2) as job:
        assert job.wait_for(job.journal, config.stat().st_size + 100)
        deadline = time.monotonic() + 60
        while not long_table(job.output).query("N == 10").replications.all():
            assert time.monotonic() < deadline
        os.kill(job.ranks()[0], signal.SIGUSR1)
        assert "stopped with" in job.finish()
    assert list(long_table(job.output, "--term", "x1").replications) == [1, 0, 1]
