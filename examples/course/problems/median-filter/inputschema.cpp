//  To parse this JSON data, first install
//
//      json.hpp  https://github.com/nlohmann/json
//
//  Then include this file, and then do
//
//     Inputschema data = nlohmann::json::parse(jsonString);

#pragma once

#include <nlohmann/json.hpp>

namespace quicktype {
    using nlohmann::json;

    #ifndef NLOHMANN_UNTYPED_quicktype_HELPER
    #define NLOHMANN_UNTYPED_quicktype_HELPER
    inline json get_untyped(const json & j, const char * property) {
        if (j.find(property) != j.end()) {
            return j.at(property).get<json>();
        }
        return json();
    }

    inline json get_untyped(const json & j, std::string property) {
        return get_untyped(j, property.data());
    }
    #endif

    struct Inputschema {
        int64_t height;
        int64_t radius;
        int64_t seed;
        int64_t speck_percent;
        int64_t width;
    };
}

namespace quicktype {
    void from_json(const json & j, Inputschema & x);
    void to_json(json & j, const Inputschema & x);

    inline void from_json(const json & j, Inputschema& x) {
        x.height = j.at("height").get<int64_t>();
        x.radius = j.at("radius").get<int64_t>();
        x.seed = j.at("seed").get<int64_t>();
        x.speck_percent = j.at("speck_percent").get<int64_t>();
        x.width = j.at("width").get<int64_t>();
    }

    inline void to_json(json & j, const Inputschema & x) {
        j = json::object();
        j["height"] = x.height;
        j["radius"] = x.radius;
        j["seed"] = x.seed;
        j["speck_percent"] = x.speck_percent;
        j["width"] = x.width;
    }
}
