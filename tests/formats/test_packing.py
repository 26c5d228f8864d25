"""Packed, cut and mistaken files give all of their content, or a message."""

import bz2
import gzip
import hashlib
import io
import lzma
import os
import random
import struct
import tarfile
import zipfile
import zlib

import pytest

from sarks_lib import SarksError
from sarks_lib.core.log import Log
from sarks_lib.formats import packing, stream, text
from sarks_lib.formats.fasta import read_records
from sarks_lib.formats.motifs.reading import read_motifs
from sarks_lib.formats.variants import read_listed


def zipped(data):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("data", data)
    return packed.getvalue()


def tarred(data):
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w:gz") as archive:
        member = tarfile.TarInfo("data")
        member.size = len(data)
        archive.addfile(member, io.BytesIO(data))
    return packed.getvalue()


def bgzipped(data, size=60_000):
    packed = []
    for part in [*(data[at : at + size] for at in range(0, len(data), size)), b""]:
        body = zlib.compress(part, wbits=-15)
        head = struct.pack(
            "<4sIBBH2sHH", b"\x1f\x8b\x08\x04", 0, 0, 255, 6, b"BC", 2, len(body) + 25
        )
        packed += [head, body, struct.pack("<II", zlib.crc32(part), len(part))]
    return b"".join(packed)


PACKERS = {
    "gzip": gzip.compress,
    "bgzip": bgzipped,
    "bzip2": lambda data: bz2.compress(data, 1),
    "xz": lambda data: lzma.compress(data, preset=0),
    "zip": zipped,
    "gzip in zip": lambda data: zipped(gzip.compress(data)),
    "bgzip in gzip": lambda data: gzip.compress(bgzipped(data)),
}
VCF = b"##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n" + b"".join(
    b"chr1\t%d\t.\tA\tG\t.\tPASS\tDP=10\n" % position for position in range(1, 9)
)


def streamed(path, log):
    with stream.open_bytes(path, log, "Reading") as content:
        return "\n".join(stream.text_lines(content, path)).encode()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "input"


@pytest.mark.parametrize("packer", PACKERS)
def test_content_and_checksum_are_of_the_whole_file(path, packer):
    data = random.Random(0).randbytes(1_200_000).hex().encode()
    path.write_bytes(packed := PACKERS[packer](data))
    for reader in (streamed, text.read_bytes):
        assert reader(path, log := Log()) == data
        assert log.checksums == {str(path): hashlib.sha256(packed).hexdigest()}


def test_the_checksum_is_whole_when_a_reader_stops_early(path):
    path.write_bytes(data := b"line\n" * 10**6)
    with stream.open_bytes(path, log := Log(), "Reading") as content:
        content.readline()
    assert log.checksums[str(path)] == hashlib.sha256(data).hexdigest()


@pytest.mark.parametrize("packer", [*PACKERS, "small blocks"])
def test_a_packed_file_is_refused_wherever_it_is_cut(path, packer):
    packed = PACKERS.get(packer, lambda data: bgzipped(data, 70))(VCF)
    for size in range(10, len(packed)):
        path.write_bytes(packed[:size])
        for reader in (read_listed, text.read_bytes):
            with pytest.raises(SarksError, match="cut short"):
                reader(path, Log())


def test_a_vcf_that_is_cut_within_a_line_is_never_read_in_silence(path):
    for size in (size for size in range(1, len(VCF)) if VCF[size - 1] != ord("\n")):
        path.write_bytes(VCF[:size])
        try:
            read_listed(path, log := Log())
        except SarksError:
            continue
        assert "cut short" in log.warnings[0]


def test_a_fasta_that_seems_cut_is_warned_of(path):
    for end, warned in (("", True), ("GT", False), ("\n", False)):
        path.write_text(f">a\nACGT\n>b\nACGT\n>c\nAC{end}")
        read_records(path, log := Log())
        assert bool(log.warnings) == warned


@pytest.mark.parametrize("packer", ["gzip", "bgzip", "bzip2", "xz", "zip"])
def test_unpacking_is_bounded(path, packer, monkeypatch):
    monkeypatch.setattr(packing, "ALLOWANCE", 10**5)
    path.write_bytes(PACKERS[packer](b"A" * 10**7))
    for reader in (streamed, text.read_bytes):
        with pytest.raises(SarksError, match="unpacks to more than"):
            reader(path, Log())
    path.write_bytes(PACKERS[packer](data := bytes(random.Random(0).choices(b"ACGT", k=300_000))))
    assert streamed(path, Log()) == data


def test_comments_and_lines_are_bounded(path, monkeypatch):
    monkeypatch.setattr(stream, "MAX_COMMENT_LINES", 1000)
    monkeypatch.setattr(stream, "MAX_LINE", 1000)
    for data, message in ((b"# a\n\n" * 501, "comments or blank"), (b"A" * 1001, "a line has")):
        path.write_bytes(data)
        with pytest.raises(SarksError, match=message):
            streamed(path, Log())


MISTAKES = {
    "web page": b"\n<!DOCTYPE html>\n<html><body>Sign in</body></html>\n",
    "server's error": b'<?xml version="1.0"?>\n<Error><Code>AccessDenied</Code></Error>',
    "error message": b"404: Not Found",
    "LFS pointer": b"version https://git-lfs.github.com/spec/v1\noid sha256:ab\nsize 12\n",
    "Zstandard": b"\x28\xb5\x2f\xfd" + bytes(20),
    "a tar": tarred(VCF),
    "is empty": b"",
    "file is empty": gzip.compress(b""),
    "not a text file": VCF + bytes(4096),
    "folder": None,
}


@pytest.mark.parametrize("reader", [read_listed, read_records, read_motifs])
@pytest.mark.parametrize("message", MISTAKES)
def test_what_is_not_the_data_is_named(path, reader, message):
    if MISTAKES[message] is None:
        path.mkdir()
    else:
        path.write_bytes(MISTAKES[message])
    with pytest.raises(SarksError, match=f"input: .*{message}"):
        reader(path, Log())


@pytest.mark.parametrize("packer", [bytes, gzip.compress, zipped])
@pytest.mark.parametrize(
    ("reader", "data", "count"),
    [
        (read_listed, VCF, 8),
        (read_listed, b"chr,pos,ref,alt\n1,5,A,G\n", 1),
        (read_records, b">a\nACGT\n", 1),
        (read_motifs, b"miR family\tSeed+m8\nlet-7\tGAGGUAG\n", 1),
    ],
)
def test_a_pipe_is_read(packer, reader, data, count):
    out, into = os.pipe()
    os.write(into, packer(data))
    os.close(into)
    assert len(reader(f"/dev/fd/{out}", Log())) == count
    os.close(out)
