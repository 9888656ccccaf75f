{# The cards that marts cover, one for each model and segment, with the rows of the scorecard as `bins`. #}
{% macro _cards(cards, scorecard, features) %}
    {% set bins = creditmart._group(creditmart._read(
        'select * from ' ~ scorecard ~ " where kind <> 'base' order by feature_number, bin_number", needs=[scorecard]
    ), 'model_id') %}
    {% set columns = creditmart._columns(features) %}
    {% set result = [] %}
    {% set rows = creditmart._read('select * from ' ~ cards ~ ' order by model_id, segment', needs=[cards]) %}
    {% for model_id, own in creditmart._group(rows, 'model_id').items() if model_id in bins %}
        {# The segments are those frozen with the model, whatever the setting says now. #}
        {% set segment_of = creditmart._segment_of(none if own[0].segment_sql is none else fromjson(own[0].segment_sql)) %}
        {% if creditmart._is_building() %}
            {% do creditmart._check_card_columns(model_id, bins[model_id], columns) %}
            {% do creditmart._check_card_segments(model_id, own, segment_of, features) %}
        {% endif %}
        {% set by_segment = creditmart._group(bins[model_id], 'segment') %}
        {% for card in own if card.segment in by_segment %}
            {% do result.append(dict(
                card, bins=by_segment[card.segment], where=creditmart._in_segment(card.segment, segment_of)
            )) %}
        {% endfor %}
    {% endfor %}
    {{ return(result) }}
{% endmacro %}


{# A category that has become a number would match no group, and every row would quietly score as unseen. #}
{% macro _changed_features(bins, columns) %}
    {% set changed = [] %}
    {% for bin in bins if bin.feature_type not in ['rules', columns.get(bin.feature, {}).kind] %}
        {% do changed.append(bin) %}
    {% endfor %}
    {{ return(changed) }}
{% endmacro %}


{% macro _check_card_columns(model_id, bins, columns) %}
    {% for bin in creditmart._changed_features(bins, columns) %}
        {% do creditmart._refuse(
            'The model "' ~ model_id ~ '" scores "' ~ bin.feature ~ '" as a ' ~ bin.feature_type ~ ', but the portfolio '
            ~ ('now has it as a ' ~ columns[bin.feature].kind if bin.feature in columns else 'no longer has that column')
            ~ '. Restore it in portfolio.sql, or run `creditmart fit`.'
        ) %}
    {% endfor %}
{% endmacro %}


{% macro _check_card_segments(model_id, cards, segment_of, features) %}
    {% if cards[0].segment != 'all' %}
        {% set known = creditmart._texts(cards | map(attribute='segment')) | join(', ') %}
        {% for row in creditmart._read(
            'select ' ~ segment_of ~ ' as segment, count(*) as row_count from ' ~ features
            ~ ' where ' ~ segment_of ~ ' not in (' ~ known ~ ') group by 1 order by 1 limit 1'
        ) %}
            {% do creditmart._refuse(
                row.row_count ~ ' row(s) are in the segment "' ~ row.segment ~ '", for which the model "' ~ model_id
                ~ '" has no card. Exclude them, or give the setting segment an `else` and run `creditmart fit`.'
            ) %}
        {% endfor %}
    {% endif %}
{% endmacro %}
