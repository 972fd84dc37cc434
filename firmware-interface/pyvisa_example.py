"""Identifies a board and sends a short 5 dBm carrier on 868.1 MHz. Usage: python3 pyvisa_example.py /dev/ttyUSB0"""

import sys
import time

import pyvisa


def ask(board: pyvisa.resources.SerialInstrument, request: str) -> str:
    """Every request gets a reply, so always query and never just write."""
    reply = board.query(request)
    if reply.startswith("ERR "):
        raise RuntimeError(f"{request}: {reply}")
    return reply


def main(port: str) -> None:
    with pyvisa.ResourceManager("@py").open_resource(f"ASRL{port}::INSTR", baud_rate=115200, timeout=5000) as board:
        assert isinstance(board, pyvisa.resources.SerialInstrument)
        board.read_termination = board.write_termination = "\n"
        time.sleep(2)  # Opening the port resets an Arduino.
        print(ask(board, "*IDN?"))
        try:
            for request in ("*RST", "FREQ:PLAN 868100000,100000,15000,2", "SYST:WDOG 5000", "MODE TX", "TX:POW 5,OFF"):
                ask(board, request)
            print(ask(board, "TX:POW?"))
        finally:
            ask(board, "MODE SLEEP")


if __name__ == "__main__":
    main(sys.argv[1])
