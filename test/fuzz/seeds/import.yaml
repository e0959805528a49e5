image: image_text.pgm
resolution: 2
origin: [-1, 2, -nan]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.25
mode: trinary
