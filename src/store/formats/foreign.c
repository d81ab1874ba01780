#include "store/formats/foreign.h"

#include <string.h>

#include "store/formats/frame_text.h"

#define BY_ASE(what) "this is " what "; convert it with ASE: `ase convert FILE frames.extxyz`"
#define BY_OVITO(what) "this is " what "; open it in OVITO, and export it as extended XYZ"
#define PACKED(tool) "this file is compressed with " tool ", and only gzip is read; unpack it first"
#define BYTES(text) text, sizeof(text) - 1

const char *quench_foreign_binary(const unsigned char *head, size_t size)
{
    static const char dump[] = "this is a binary LAMMPS dump; convert it with LAMMPS's tool "
                               "binary2txt, or dump to a name that does not end in .bin";
    static const struct {
        size_t at;
        const char *mark;
        size_t length;
        const char *message;
    } formats[] = {
        {0, BYTES("\x89HDF"),
         "this is an HDF5 file, not a frame file; get a result's frames with `quench export FILE "
         "-o FRAMES.xyz`, and convert any other with ASE or OVITO"},
        {0, BYTES("BZh91AY"), PACKED("bzip2")},
        {0, BYTES("\xFD\x37zXZ"), PACKED("xz")},
        {0, BYTES("\x28\xB5\x2F\xFD"), PACKED("zstd")},
        {0, BYTES("PK\3\4"), PACKED("zip")},
        {4, BYTES("CORD"), BY_OVITO("a DCD trajectory")},
        {0, BYTES("\0\0\x07\xCB"), BY_OVITO("a GROMACS XTC trajectory")},
        {0, BYTES("\0\0\x07\xC9"),
         "this is a GROMACS TRR trajectory; make a .gro file of it with `gmx trjconv`, and convert "
         "that with ASE: `ase convert FILE.gro frames.extxyz`"},
        {0, BYTES("CDF\1"), BY_OVITO("a NetCDF trajectory")},
        {0, BYTES("CDF\2"), BY_OVITO("a NetCDF trajectory")},
        {0, BYTES("CDF\5"), BY_OVITO("a NetCDF trajectory")},
        {0, BYTES("- of Ulm"), BY_ASE("an ASE trajectory")},
        {0, BYTES("SQLite format"), BY_ASE("an SQLite database")},
        {0, BYTES("\x93NUMPY"),
         "this is a NumPy array; write it as extended XYZ with ase.io.write"},
        {0, BYTES("LammpS RestartT"),
         "this is a LAMMPS restart file; convert it with `lmp -restart2data FILE frame.data`"},
        {8, BYTES("DUMPATOM"), dump},
        {8, BYTES("DUMPCUSTOM"), dump},
    };
    for (size_t k = 0; k < sizeof formats / sizeof *formats; k++)
        if (size >= formats[k].at + formats[k].length &&
            memcmp(head + formats[k].at, formats[k].mark, formats[k].length) == 0)
            return formats[k].message;
    return NULL;
}

/* These two have no keyword, but a title and then one number. */
static const char *guess_by_layout(char *text)
{
    double numbers[4];
    int counts[3] = {0};
    const char *rest = "";
    for (int k = 0; k < 3 && text; k++) {
        char *line = strsep(&text, "\n");
        line[strcspn(line, "\r")] = '\0';
        counts[k] = quench_leading_numbers(line, numbers, 4, &rest);
        if (k == 1 && (counts[k] != 1 || *rest))
            return NULL;
    }
    if (counts[1] == 1 && counts[2] == 3 && !*rest)
        return BY_ASE("a VASP POSCAR or XDATCAR file");
    bool is_residue = counts[1] == 1 && counts[2] == 0 && *rest >= '0' && *rest <= '9';
    return is_residue ? BY_ASE("a GROMACS .gro file") : NULL;
}

const char *quench_foreign_text(const unsigned char *head, size_t size)
{
    static const char *const formats[][2] = {
        {"<hoomd_xml", "this is HOOMD-blue's old XML; convert it to GSD with the package garnett"},
        {"\nCRYST1", BY_ASE("a PDB file")},
        {"\nATOM  ", BY_ASE("a PDB file")},
        {"\nHETATM", BY_ASE("a PDB file")},
        {"_cell_length_a", BY_ASE("a CIF file")},
        {"\nNumber of particles =", BY_ASE("an AtomEye CFG file")},
        {"\n# vtk DataFile", BY_OVITO("a VTK file")},
        {"\nboxMatrix", "this is an injavis .pos file; convert it to GSD with the package garnett"},
        {"\ncreator: LAMMPS", "this is a LAMMPS dump in YAML; write one of style atom or custom"},
        {"\nLAMMPS (", "this is a LAMMPS log, which holds no frames; name the dump or data file"},
        {"\natom_style", "this is a LAMMPS input script; name its data file, or a dump"},
        {"\nt = ", BY_OVITO("an oxDNA configuration")},
    };
    char text[4096] = "\n";
    memcpy(text + 1, head, size < sizeof text - 2 ? size : sizeof text - 2);
    for (size_t k = 0; k < sizeof formats / sizeof *formats; k++)
        if (strstr(text, formats[k][0]))
            return formats[k][1];
    return guess_by_layout(text + 1);
}
