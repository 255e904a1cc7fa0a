import pytest

from solver import InputError, read_network


@pytest.fixture
def read(tmp_path):
    def write_and_read(files, **options):
        for name, content in files.items():
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_network(tmp_path, **options)

    return write_and_read


@pytest.fixture
def refusal(read):
    def message(files, **options):
        with pytest.raises(InputError) as caught:
            read(files, **options)
        return str(caught.value)

    return message
