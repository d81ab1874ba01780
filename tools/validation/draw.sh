#!/bin/bash
# Turns the results of run.sh into the figures and tables of docs/validation.md.
#
#     tools/validation/draw.sh QUENCH FOLDER docs/validation
set -euo pipefail
if [ $# != 3 ]; then
    echo "usage: $0 QUENCH FOLDER OUTPUT_FOLDER" >&2
    exit 2
fi
quench=$1 folder=$2 out=$3
tools=$(dirname "$0")
mkdir -p "$out"

has_run() {
    if [ ! -e "$folder/$1.h5" ]; then
        echo "$0: $1 has not been run" >&2
        return 1
    fi
}

# show NAME "ARGUMENTS OF PLOT" MAP...
show() {
    local name=$1 figure map columns=()
    read -ra figure <<<"$2"
    shift 2
    has_run "$name" || return 0
    for map in "$@"; do
        case $map in
        nucleated) columns+=("map_$map") ;;
        *) columns+=("map_$map" "map_${map}_error") ;;
        esac
    done
    "$quench" plot "$folder/$name.h5" "${figure[@]}" -o "$out/$name.png"
    "$quench" export "$folder/$name.h5" "${columns[@]}" replicas_done -o "$out/$name.csv"
}

states=(crystal_yield n_200 n_200_max n_555 nucleated nucleation_time)
growth=(largest_cluster crystalline_count lsc_count)
diffusion=(hydrodynamic_radius translational_diffusion stokes_translation)

show narrow-well pathway "${states[@]}"
show one-step pathway "${states[@]}"
show wide-wells "crystal_yield --series" "${states[@]}"
show pathways pathway "${states[@]}"
show crystals "n_424 --at start=fcc-cluster" n_423 n_424 n_666
if has_run yield-map; then
    "$quench" join "$folder/yield-map.h5"
    "$quench" export "$folder/yield-map.h5" -o "$out/yield-map.csv" replicas_done \
        map_{regime,crystal_yield,ordered_fraction,nucleation_time,n_200,n_{200,323,434,545,555}_max}
    PYTHONPATH=$tools/../../python "$tools/yield_map.py" "$folder/yield-map.h5" "$out"
fi
show binodals binodal coexisting_gas coexisting_liquid
show slabs coexisting_fluid coexisting_fluid coexisting_crystal
show binodal binodal coexisting_gas coexisting_liquid
show stokes stokes "${diffusion[@]}" rotational_diffusion stokes_rotation
show stokes-steps translational_diffusion "${diffusion[@]}"
show stokes-angles "rotational_diffusion --at edge=2" hydrodynamic_radius rotational_diffusion
show stokes-shares rotational_diffusion "${diffusion[@]}" rotational_diffusion
show lattice-gas "snapshot --at temperature=0.1" domain_length largest_cluster
show lattice-dense "snapshot --at temperature=0.1" domain_length largest_cluster
show lattice-warm "domain_length --series" domain_length largest_cluster
show colloid-a "cluster_count --series" cluster_count largest_cluster
show colloid-b "cluster_count --series" cluster_count largest_cluster
show large-colloids "largest_cluster --series" cluster_count largest_cluster crystal_yield
show capsid capsid_yield capsid_yield largest_cluster
show capsid-angles capsid_yield capsid_yield largest_cluster
show capsid-strong capsid_yield capsid_yield largest_cluster
show capsid-dilute "largest_cluster --series" capsid_yield largest_cluster
show capsid-dynamics "capsid_yield --series" capsid_yield energy
show growth growth "${growth[@]}"
show ripening growth "${growth[@]}"
show repulsion snapshot "${growth[@]}"
show step "largest_cluster --series" "${growth[@]}" energy
show dynamics dynamics tau_alpha diffusion_constant
show coexistence coexistence mean_pressure mean_pressure_zz
show coexistence-warm coexistence mean_pressure mean_pressure_zz
show binary-relaxation relaxation_times tau_alpha
show binary-glass dynamics tau_alpha diffusion_exponent

if has_run stokes-steps; then
    "$tools/move_ratio.py" "$folder/stokes-steps.h5" >"$out/move-ratio.csv"
fi
if has_run colloid-sizes; then
    "$tools/size_classes.py" "$folder/colloid-sizes.h5" "$out/colloid-sizes.png"
fi
