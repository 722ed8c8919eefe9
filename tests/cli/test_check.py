from tests.cases import SHIPPED


def test_check_warns_without_solving(cli):
    assert "62EXE needs 85 cadets, and only 28" in cli("check", SHIPPED / "2022.yaml").stderr
