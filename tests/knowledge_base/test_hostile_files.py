import os
import sys

import pytest

from tests.knowledge_base.hostile import HOSTILE, with_condition

needs_posix = pytest.mark.skipif(sys.platform == "win32", reason="needs pipes and links")


@pytest.fixture
def site(write):
    return write("site/readings.csv", "asset,type,date,x\nQ0,busbar,2026-01-01,3\n").parent


@pytest.mark.parametrize("kind", HOSTILE)
def test_assess_refuses_a_hostile_file_by_name(cli, site, write, monkeypatch, kind):
    text, phrase = HOSTILE[kind]
    write("site/rules/vendor.yaml", text.encode())
    write("site/secret.txt", "the secret")
    monkeypatch.chdir(site)
    run = cli("assess", site)
    assert (run.code, run.out) == (2, "")
    assert "vendor.yaml" in run.err
    assert phrase in run.err
    assert "the secret" not in run.err
    assert not (site / "made").exists()


@pytest.mark.parametrize("command", [["list"], ["show", "gas"], ["check"], ["test"], ["diff"]])
def test_every_tool_refuses_one_too(cli, site, write, command):
    write("site/rules/vendor.yaml", HOSTILE["python tag"][0])
    run = cli("rules", *command, site)
    assert run.code == 2
    assert "vendor.yaml, line 6" in run.err


def test_the_limits_hold_for_all_files_together(cli, site, write):
    for number in range(201):
        write(f"site/rules/{number:03}.yaml", "diagnostic: gas")
    run = cli("assess", site)
    assert run.code == 2
    assert "200.yaml, line 1: The rule files hold over 200 files" in run.err


@needs_posix
def test_a_pipe_is_refused_and_not_waited_for(cli, site):
    (site / "rules").mkdir()
    os.mkfifo(site / "rules/pipe.yaml")
    run = cli("assess", site)
    assert run.code == 2
    assert "pipe.yaml: This is not a plain file" in run.err


@needs_posix
def test_a_link_to_itself_is_refused(cli, site):
    (site / "rules").mkdir()
    (site / "rules/loop.yaml").symlink_to("loop.yaml")
    run = cli("assess", site)
    assert run.code == 2
    assert "loop.yaml: The file cannot be read" in run.err


@needs_posix
def test_a_linked_folder_is_read_once_though_it_links_back(cli, site, write):
    vendor = write("vendor/probe.yaml", with_condition("x > 0")).parent
    (site / "rules").mkdir()
    (site / "rules/vendor").symlink_to(vendor)
    (vendor / "back").symlink_to(site / "rules")
    findings = cli("assess", site, "--format", "json").json["findings"]
    assert [finding["rules"] for finding in findings] == [["a"]]
