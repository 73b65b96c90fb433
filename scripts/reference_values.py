"""Prints SciPy's and librosa's values for made-up signals.

python3 scripts/reference_values.py > crates/engine/tests/reference_values.json
"""

import json

import librosa
import numpy as np
import numpy.typing as npt
import scipy
from scipy import signal

RATE = 2000
Array = npt.NDArray[np.float64]


def scipy_values() -> dict[str, Array]:
    time = np.arange(400) / RATE
    x = 0.3 + np.sin(2 * np.pi * 60 * time) * np.hanning(400) + 0.2 * np.random.default_rng(0).normal(size=400)
    filters = {
        "band_4": signal.butter(4, [25, 400], "bandpass", fs=RATE, output="sos"),
        "band_3": signal.butter(3, [20, 600], "bandpass", fs=RATE, output="sos"),
        "high_2": signal.butter(2, 20, "highpass", fs=RATE, output="sos"),
        "low_5": signal.butter(5, 200, "lowpass", fs=RATE, output="sos"),
    }
    values = {
        "input": x,
        "hilbert_even": np.abs(signal.hilbert(x)),
        "hilbert_odd": np.abs(signal.hilbert(x[:301])),
        "savgol_41": signal.savgol_filter(x, 41, 3, mode="nearest"),
        "welch_128": signal.welch(x, RATE, nperseg=128)[1],
        "welch_75_padded_256": signal.welch(x, RATE, nperseg=75, nfft=256)[1],
        "band_4_gain": np.abs(signal.sosfreqz(filters["band_4"], [10, 25, 100, 400, 700], fs=RATE)[1]),
    }
    for name, sections in filters.items():
        values[f"{name}_causal"] = signal.sosfilt(sections, x)
        values[f"{name}_zero_phase"] = signal.sosfiltfilt(sections, x)
    return values


def librosa_values() -> dict[str, Array]:
    time = np.arange(2500) / RATE
    y = np.round(
        signal.chirp(time, 40, time[-1], 300) * np.hanning(2500) + 0.1 * np.random.default_rng(1).normal(size=2500), 4
    )
    power = np.abs(librosa.stft(y, n_fft=256, hop_length=64)) ** 2
    magnitude = np.sqrt(power)
    mel = librosa.feature.melspectrogram(S=power, sr=RATE, n_mels=26)
    frames = {
        "mfcc": librosa.feature.mfcc(S=librosa.power_to_db(mel), n_mfcc=13),
        "chroma": librosa.feature.chroma_stft(S=power, sr=RATE, tuning=0.0),
        "constant_q": np.abs(librosa.cqt(y, sr=RATE, hop_length=64, n_bins=48, tuning=0.0, sparsity=0.0)),
        "contrast": librosa.feature.spectral_contrast(S=magnitude, sr=RATE, fmin=50, n_bands=4),
        "rms": librosa.feature.rms(y=y, frame_length=256, hop_length=64),
        "zero_crossings": librosa.feature.zero_crossing_rate(y, frame_length=256, hop_length=64),
        "centroid": librosa.feature.spectral_centroid(S=magnitude, sr=RATE),
        "bandwidth": librosa.feature.spectral_bandwidth(S=magnitude, sr=RATE),
        "roll_off": librosa.feature.spectral_rolloff(S=magnitude, sr=RATE),
    }
    return {"chirp": y, **{name: values.mean(axis=1) for name, values in frames.items()}}


def main() -> None:
    values = {name: [float(f"{v:.8g}") for v in array] for name, array in (scipy_values() | librosa_values()).items()}
    print(json.dumps({"scipy": scipy.__version__, "librosa": librosa.__version__, **values}))


if __name__ == "__main__":
    main()
