#!/usr/bin/env python3
"""Makes the pictures in this folder with Pillow, which shares no code with lcdfb's decoders."""

import gzip
import io
import os
import struct
import zlib
from pathlib import Path

from PIL import Image, ImageDraw, ImageOps

os.chdir(os.path.dirname(os.path.abspath(__file__)))
SIZE = (160, 80)

# A white flag on black, which looks different after any turn or flip. Its edges lie on JPEG blocks.
flag = Image.new("L", SIZE)
flag.paste(255, (16, 16, 32, 80))
flag.paste(255, (16, 16, 96, 48))

flag.convert("1").save("flag-1bit.png")
flag.convert("1").save("flag-1bit.bmp")
flag.convert("RGB").save("flag.gif")
flag.resize((10, 5), Image.Resampling.NEAREST).save("flag-small.pgm")
flag.convert("I").point(lambda grey: grey * 256).convert("I;16").save("flag-16bit.png")
flag.convert("RGB").save("flag-progressive.jpg", progressive=True)
flag.convert("CMYK").save("flag-cmyk.jpg")

# Entry 0 is white, so the raw bits are the negative.
swapped = flag.point(lambda grey: int(grey == 0)).convert("P")
swapped.putpalette([255, 255, 255, 0, 0, 0])
swapped.save("flag-palette.png")
bmp = bytearray(Path("flag-1bit.bmp").read_bytes())
bmp[54:] = bmp[58:62] + bmp[54:58] + bytes(byte ^ 255 for byte in bmp[62:])
Path("flag-palette.bmp").write_bytes(bmp)

T = Image.Transpose
stored = {2: T.FLIP_LEFT_RIGHT, 3: T.ROTATE_180, 4: T.FLIP_TOP_BOTTOM, 5: T.TRANSPOSE,
          6: T.ROTATE_90, 7: T.TRANSVERSE, 8: T.ROTATE_270}
for orientation, turn in stored.items():
    exif = Image.Exif()
    exif[0x0112] = orientation
    name = f"flag-exif{orientation}.jpg"
    flag.transpose(turn).save(name, exif=exif, optimize=True)
    assert ImageOps.exif_transpose(Image.open(name)).point(lambda grey: grey // 128 * 255).tobytes() == flag.tobytes()

for colour in ("black", "white"):
    logo = Image.new("RGBA", SIZE, colour)
    logo.putalpha(flag)
    logo.save(f"logo-{colour}.png")

flag.save("flag-lossless.webp", lossless=True)
flag.save("flag-lossy.webp", quality=95)

bits = flag.convert("1")
bits.save("flag-g4.tiff", compression="group4")
bits.save("flag-g4-reversed.tiff", compression="group4", tiffinfo={266: 2, 262: 0, 278: 32})
bits.save("flag-g3.tiff", compression="group3")
bits.save("flag-g3-2d.tiff", compression="group3", tiffinfo={292: 5})
bits.save("flag-runs.tiff", compression="tiff_ccitt")
bits.resize((160, 40)).save("flag-standard-fax.tiff", compression="group3", dpi=(204, 98))
Image.open("flag-16bit.png").convert("I;16").save("flag-16bit.tiff", compression="tiff_lzw")
swapped.save("flag-palette.tiff", compression="tiff_lzw")
flag.convert("LA").save("flag-grey-alpha.tiff", compression="tiff_adobe_deflate")
flag.convert("YCbCr").save("flag-jpeg.tiff", compression="jpeg")
flag.convert("CMYK").save("flag-cmyk.tiff", compression="tiff_adobe_deflate")

# The small picture is blank, and has the more colours.
large, small = io.BytesIO(), io.BytesIO()
flag.save(large, "png")
Image.new("RGBA", (16, 8), "white").save(small, "png")
first, second = small.getvalue(), large.getvalue()
Path("flag-sizes.ico").write_bytes(
    struct.pack("<3H", 0, 1, 2) + struct.pack("<4B2H2I", 16, 8, 0, 0, 1, 32, len(first), 38)
    + struct.pack("<4B2H2I", 160, 80, 0, 0, 1, 8, len(second), 38 + len(first)) + first + second)
flag.convert("RGBA").save("flag-bmp.ico", sizes=[SIZE, (16, 8)], bitmap_format="bmp")

# A set bit is a pixel on, which is dark on positive glass. X10 has 16 bits to an element.
dark = ImageOps.invert(flag).resize((10, 5), Image.Resampling.NEAREST).convert("1")
dark.save("flag-x11.xbm", hotspot=(1, 1))
rows = ", ".join(hex(sum(1 << x for x in range(10) if dark.getpixel((x, y)))) for y in range(5))
Path("flag-x10.xbm").write_text(
    f"/* {{ 0x00 }} */\n#define flag_width 10\n#define flag_height 5\nstatic short flag_bits[] = {{ {rows} }};\n")

# Without a size or a background.
svg = b"""<?xml version="1.0" encoding="ISO-8859-1"?><!-- \xa9 -->
<!DOCTYPE svg [<!ENTITY ns "http://www.w3.org/2000/svg">]>
<svg xmlns="&ns;" viewBox="0 0 10 5"><path fill="white" d="M1 1h5v2h-4v2h-1z"/></svg>"""
Path("flag.svg").write_bytes(svg)
Path("flag.svgz").write_bytes(gzip.compress(svg, mtime=0))

# Discs of three colours, one with a square of a fourth in it.
logo = Image.new("RGB", (640, 320), "white")
for place, colour in enumerate(("#d22", "#fc0", "#29c")):
    ImageDraw.Draw(logo).ellipse((place * 208 + 24, 72, place * 208 + 200, 248), colour)
logo.paste("#124", (288, 128, 352, 192))
logo.resize((320, 160), Image.Resampling.LANCZOS).save("logo-colours.jpg", quality=85)

# A square steps to the right over a clear ground. Each frame is a patch, wiped after its turn.
steps = [Image.new("RGBA", SIZE) for _ in range(3)]
for step, frame in enumerate(steps):
    frame.paste("white", (step * 40 + 8, 8, step * 40 + 24, 24))
steps[0].save("steps.gif", save_all=True, append_images=steps[1:], duration=150, disposal=2, loop=0)
steps[0].save("steps.webp", save_all=True, append_images=steps[1:], duration=150, lossless=True)

# Black on the left to white on the right.
ramp = Image.linear_gradient("L").transpose(T.ROTATE_90)
ramp.resize((6912, 3456)).convert("RGB").save("ramp-24mp.png", optimize=True)


def chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


header = chunk(b"IHDR", struct.pack(">IIBBBBB", 40000, 40000, 1, 0, 0, 0, 0))
first_rows = chunk(b"IDAT", zlib.compress(bytes(5001 * 10)))
Path("huge.png").write_bytes(b"\x89PNG\r\n\x1a\n" + header + first_rows + chunk(b"IEND", b""))
