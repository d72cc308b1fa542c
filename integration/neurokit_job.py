"""A user's session with NeuroKit2, run by the tests in other environments. Prints JSON.

Arguments: a .npy file of ECG, and its sampling rate.
"""

import json
import sys

import comparisons  # copied here from tests/neurokit
import neurokit2 as nk
import numpy as np

import pt_numba


def main(ecg, rate):
    comparisons.compare_all(ecg, rate, seeds=100)
    ours = {"sampling_rate": rate, "method": "pt_numba"}
    signals, info = nk.ecg_peaks(ecg, **ours)
    corrected = nk.ecg_peaks(ecg, **ours, correct_artifacts=True, show=True)[1]
    voted = nk.ecg_findpeaks(ecg, rate, "promac", promac_methods=["pt_numba"])
    shown = nk.ecg_findpeaks(ecg, **ours, rules="paper", show=True)

    minute, options = ecg[: round(60 * rate)], {"preset": "neonate", "rules": "paper"}
    processed, process_info = nk.ecg_process(minute, **ours, **options)
    cleaned = nk.ecg_clean(minute, **ours, **options)

    broken = ecg.copy()
    broken[round(100 * rate) : round(130 * rate)] = np.nan
    labelled = nk.ecg_peaks(broken, **ours, labels=True)[1]
    normal = nk.ecg_process(minute, **ours, labels=True)
    breath = nk.rsp_process(np.sin(np.arange(len(minute)) / rate * np.pi / 2), rate)[0]
    comparisons.compare_rate_and_phase(*normal)
    nk.ecg_plot(*normal)
    nk.ecg_delineate(*normal, **ours, show=True)

    results = {
        "neurokit2": nk.__version__,
        "package_file": pt_numba.__file__,
        "peaks": info["ECG_R_Peaks"],
        "uncorrected": corrected["ECG_R_Peaks_Uncorrected"],
        "voted": voted["ECG_R_Peaks"],
        "paper": shown["ECG_R_Peaks"],
        "processed": process_info["ECG_R_Peaks_Uncorrected"],
        "processed_by_steps": pt_numba.detect(cleaned, rate, **options).peaks,
        "t_waves": processed["ECG_T_Peaks"].sum(),
        "hrv": nk.hrv(signals, sampling_rate=rate).iloc[0].to_dict(),
        "hrv_with_gap": nk.hrv_time(labelled).iloc[0].to_dict(),
        "nn_with_gap": pt_numba.review(broken, pt_numba.detect(broken, rate)).nn,
        "rmssd_by_route": comparisons.rmssd_by_route(*normal),
        "rsa": nk.hrv_rsa(normal[0], breath, normal[1], rate)["RSA_P2T_Mean"],
        "nn_range": np.nanmax(normal[1]["RRI"]) - np.nanmin(normal[1]["RRI"]),
        "default_hooked": nk.ecg_process(minute, rate)[1]["ECG_R_Peaks"],
    }
    pt_numba.unregister()
    default, default_info = nk.ecg_process(minute, rate)
    comparisons.compare_layout((processed, process_info), (default, default_info))
    results["default_unhooked"] = default_info["ECG_R_Peaks"]
    results["default_t_waves"] = default["ECG_T_Peaks"].sum()
    print(json.dumps(results, default=lambda value: value.tolist()))


if __name__ == "__main__":
    main(np.load(sys.argv[1]), float(sys.argv[2]))
