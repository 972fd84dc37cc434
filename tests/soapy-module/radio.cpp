// A SoapySDR module for tests: driver=testair,air=FILE,slot=N,queue=SECONDS[,like=FAMILY][,lacks=SETTER].
// "like" adds a real family's traps. "lacks" leaves a setter out, which SoapySDR reports as success.
#include "input.hpp"
#include "output.hpp"

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>
#include <cstdio>
#include <cstdlib>

namespace {

using SoapySDR::Kwargs;
using SoapySDR::Range;
using SoapySDR::RangeList;
using SoapySDR::Stream;

std::string argument(const Kwargs &args, const std::string &key, const std::string &otherwise = "") {
    return args.contains(key) ? args.at(key) : otherwise;
}

class Radio : public SoapySDR::Device {
public:
    Radio(const Kwargs &args, int index, double queueS)
        : slots(mapAir(args.at("air"))), slot(slots[index]), index(index), like(argument(args, "like")),
          lacks(argument(args, "lacks")), output(slot, queueS), input(slots, index, queueS) {
        // The monitor on this host's I2C bus watches this radio.
        setenv("TESTAIR_FILE", args.at("air").c_str(), 1);
        setenv("TESTAIR_SLOT", std::to_string(index).c_str(), 1);
        slot.disconnected = 0;
        chatter();
    }

    std::string getHardwareKey() const override { return "Test radio, mark #1"; }
    Kwargs getHardwareInfo() const override { return {{"serial", "slot" + std::to_string(index)}}; }
    size_t getNumChannels(const int) const override { return 1; }

    void setAntenna(const int direction, const size_t, const std::string &name) override {
        if (direction == SOAPY_SDR_TX) slot.disconnected = name == "NONE";
    }
    std::string getAntenna(const int direction, const size_t) const override {
        return direction == SOAPY_SDR_TX && slot.disconnected != 0 ? "NONE" : "A";
    }

    bool hasGainMode(const int direction, const size_t) const override { return direction == SOAPY_SDR_RX; }
    void setGainMode(const int, const size_t, const bool automatic) override { input.automatic = automatic || lacks == "agc"; }
    bool getGainMode(const int, const size_t) const override { return input.automatic; }

    // The overall gain is left to SoapySDR, which counts it from the elements' minimum and fills TX from the last element.
    std::vector<std::string> listGains(const int direction, const size_t) const override {
        if (direction == SOAPY_SDR_TX && like == "hackrf") return {"VGA", "AMP"};
        return {like == "lime" ? "PAD" : "PGA"};
    }
    Range getGainRange(const int, const size_t, const std::string &name) const override {
        return name == "AMP" ? Range(0, 14) : Range(-20, HighestGainDb - 20);
    }
    void setGain(const int direction, const size_t, const std::string &name, const double value) override {
        hangIf(slot, Hang::SetGain);
        if (lacks == "gain") return;
        if (name == "AMP") slot.amplifierDb = value > 0 ? 14 : 0;
        else if (direction == SOAPY_SDR_RX) input.gainDb = value + 20;
        else output.setGain(GainStepDb * std::floor((value + 20) / GainStepDb));
    }
    double getGain(const int direction, const size_t, const std::string &name) const override {
        return name == "AMP" ? slot.amplifierDb.load() : (direction == SOAPY_SDR_RX ? input.gainDb : slot.gainDb.load()) - 20;
    }

    void setFrequency(const int, const size_t, const double hertz, const Kwargs &) override {
        if (lacks != "frequency") slot.loHz = TuningStepHz * std::round(hertz / TuningStepHz);
        slot.tunings += 1;
    }
    double getFrequency(const int, const size_t) const override { return slot.loHz; }
    RangeList getFrequencyRange(const int, const size_t) const override { return {Range(70e6, 6e9)}; }

    // The air does not resample, so radios hear each other only at one rate.
    void setSampleRate(const int, const size_t, const double hertz) override {
        if (hertz != slot.rateHz) slot.head = 0;
        slot.rateHz = hertz;
    }
    double getSampleRate(const int, const size_t) const override { return slot.rateHz; }
    RangeList getSampleRateRange(const int, const size_t) const override { return {Range(100e3, 400e3)}; }

    Stream *setupStream(const int direction, const std::string &format, const std::vector<size_t> &, const Kwargs &) override {
        if (format != "CF32") throw std::runtime_error("only CF32");
        chatter();
        if (direction == SOAPY_SDR_RX) return reinterpret_cast<Stream *>(&input);
        output.open();
        return reinterpret_cast<Stream *>(&output);
    }

    int activateStream(Stream *stream, const int, const long long, const size_t) override {
        if (isInput(stream)) {
            if (like == "hackrf") output.close();
            slot.receiving = 1;
            input.start();
        }
        return 0;
    }

    void closeStream(Stream *stream) override {
        if (isInput(stream)) slot.receiving = 0;
        else output.close();
    }

    int readStream(Stream *, void *const *buffers, const size_t wanted, int &, long long &, const long timeoutUs) override {
        if (slot.broken != 0) return SOAPY_SDR_STREAM_ERROR;
        const int count = input.read(static_cast<Sample *>(buffers[0]), part(wanted), 1e-6 * double(timeoutUs));
        if (count == Input::Overflow) return like == "plutosdr" ? 0 : SOAPY_SDR_OVERFLOW;
        return count > 0 ? count : SOAPY_SDR_TIMEOUT;
    }

    int writeStream(Stream *, const void *const *buffers, const size_t offered, int &flags, const long long,
                    const long timeoutUs) override {
        hangIf(slot, Hang::WriteStream);
        if (slot.broken != 0) return SOAPY_SDR_STREAM_ERROR;
        const auto count = output.write(static_cast<const Sample *>(buffers[0]), part(offered), 1e-6 * double(timeoutUs));
        if ((flags & SOAPY_SDR_END_BURST) != 0 && count == offered) slot.burstsEnded += 1;
        return count > 0 ? int(count) : SOAPY_SDR_TIMEOUT;
    }

    int readStreamStatus(Stream *, size_t &, int &, long long &, const long) override {
        if (like == "plutosdr") return SOAPY_SDR_NOT_SUPPORTED;
        return output.takeUnderflow() ? SOAPY_SDR_UNDERFLOW : SOAPY_SDR_TIMEOUT;
    }

private:
    static constexpr double GainStepDb = 1.5;
    static constexpr double TuningStepHz = 70;

    // As UHD does, with no end of line.
    static void chatter() {
        std::fputs("UUO", stdout);
        std::fflush(stdout);
    }

    bool isInput(const Stream *stream) const { return stream == reinterpret_cast<const Stream *>(&input); }

    // Every third transfer is cut short.
    size_t part(size_t count) { return ++transfers % 3 == 0 ? std::min(count, 1 + transfers * 7919 % 701) : count; }

    Slot *slots;
    Slot &slot;
    const int index;
    const std::string like, lacks;
    Output output;
    Input input;
    size_t transfers = 0;
};

SoapySDR::KwargsList find(const Kwargs &args) { return SoapySDR::KwargsList(args.count("air"), args); }

SoapySDR::Device *make(const Kwargs &args) {
    const int index = std::stoi(args.at("slot"));
    if (index < 0 || index >= SlotCount) throw std::runtime_error("there is no such slot");
    return new Radio(args, index, std::stod(args.at("queue")));
}

const SoapySDR::Registry registry("testair", find, make, SOAPY_SDR_ABI_VERSION);

} // namespace
