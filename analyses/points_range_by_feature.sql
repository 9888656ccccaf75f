-- Which features move the score most?
select
    model_id,
    segment,
    feature,
    min(points) as fewest_points,
    max(points) as most_points,
    max(points) - min(points) as points_range
from {{ ref('scorecard') }}
where goods + bads > 0
group by model_id, segment, feature
order by model_id asc, segment asc, points_range desc
